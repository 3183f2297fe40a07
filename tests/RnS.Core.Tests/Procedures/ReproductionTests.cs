using RnS.Testing.Reproductions;

namespace RnS.Core.Tests.Procedures;

public sealed class ReproductionTests
{
    public static TheoryData<string> Names => [.. Reproduction.All.Select(reproduction => reproduction.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_figure_agrees_with_the_published_one_or_is_explained(string name)
    {
        var figures = Reproduction.All.Single(reproduction => reproduction.Name == name).Figures(quick: true).ToList();

        Assert.Contains(figures, figure => figure.Agrees);
        Assert.All(figures, figure => Assert.True(figure.IsAccountedFor, figure.ToString()));
    }

    [Theory]
    [InlineData(10.4, 0, true)]
    [InlineData(10.6, 0, false)]
    [InlineData(9.3, 0.1, true)]
    [InlineData(9.1, 0.1, false)]
    [InlineData(double.NaN, 0.1, false)]
    public void Agreement_allows_the_tolerance_and_our_noise(double ours, double standardError, bool agrees) =>
        Assert.Equal(agrees, new Figure("item", 10, ours, 0.5) { StandardError = standardError }.Agrees);
}
