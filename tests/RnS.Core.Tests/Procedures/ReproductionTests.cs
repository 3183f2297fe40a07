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

    [Theory]
    [InlineData(20.4, true)]
    [InlineData(20.6, false)]
    [InlineData(10, false)]
    [InlineData(double.NaN, false)]
    public void A_discrepancy_explains_only_the_value_that_it_predicts(double ours, bool isExplained)
    {
        var figure = new Figure("item", 10, ours, 0.5) { Discrepancy = new(20, 0.5, "reason") };

        Assert.Equal(isExplained, figure.IsAccountedFor);
        Assert.Equal(isExplained, figure.Explanation is not null);
    }

    [Fact]
    public void A_rate_from_too_few_trials_is_refused() =>
        Assert.Throws<ArgumentException>(() => Figure.OfRate("item", 0.05, new(200, 10, 0), 0, catches: 0.1));
}
