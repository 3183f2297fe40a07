using CsCheck;
using RnS.Statistics;

namespace RnS.Core.Tests.Statistics;

/// <summary>The expected log tails are from mpmath at 40 digits.</summary>
public sealed class TailsTests
{
    [Theory]
    [InlineData(-9, -1.12858840595384e-19)]
    [InlineData(-1, -0.17275377902345)]
    [InlineData(0.3, -0.962102818168851)]
    [InlineData(2, -3.78318433368203)]
    [InlineData(6, -20.7367689499747)]
    [InlineData(15, -116.131384845712)]
    [InlineData(29.9, -451.322912458529)]
    [InlineData(30.1, -457.329564416382)]
    [InlineData(37, -689.030585576891)]
    [InlineData(1000, -500007.826694812)]
    public void The_normal_log_tail_is_right(double x, double expected) => AssertLogTail(expected, Tails.LogNormal(x));

    [Theory]
    [InlineData(0.001, 1, -0.693784002848384)]
    [InlineData(1, 1, -1.38629436111989)]
    [InlineData(1e9, 1, -21.8679957227958)]
    [InlineData(1e299, 1, -689.617672691069)]
    [InlineData(-40, 2, -3.12256082949073e-4)]
    [InlineData(1.2, 2.5, -1.79745916870077)]
    [InlineData(1e5, 4, -44.9530895718795)]
    [InlineData(1.5, 9, -2.47782782753223)]
    [InlineData(1.7, 9, -2.78589556977572)]
    [InlineData(30, 49, -75.4524264448182)]
    [InlineData(6, 199, -19.1995851787106)]
    [InlineData(6, 201, -19.2133099878856)]
    [InlineData(1.72, 999, -3.14955796672172)]
    [InlineData(1.74, 999, -3.19214909675202)]
    [InlineData(50, 999, -630.316989738816)]
    [InlineData(1.8, 99000, -3.32613144902121)]
    [InlineData(37, 99000, -684.334174317239)]
    [InlineData(2, 101000, -3.78312559217236)]
    [InlineData(37, 101000, -684.426341900234)]
    [InlineData(6, 1e12, -20.7367689496329)]
    public void The_Student_log_tail_is_right(double t, double degrees, double expected) =>
        AssertLogTail(expected, Tails.LogStudent(t, degrees));

    [Fact]
    public void Quantiles_invert_tails() =>
        Gen.Select(Gen.Double[-7, 2.47], Gen.Double[0, 9])
            .Check(
                drawn =>
                {
                    var (u, v) = drawn;
                    var tail = 0.5 * Math.Pow(10, -Math.Pow(10, u));
                    var degrees = Math.Floor(Math.Pow(10, v));
                    AssertLogTail(Math.Log(tail), Tails.LogNormal(Tails.NormalQuantile(tail)));
                    AssertLogTail(Math.Log(tail), Tails.LogStudent(Tails.StudentQuantile(tail, degrees), degrees));
                },
                cases: 3000
            );

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-9)]
    [InlineData(0.3)]
    [InlineData(0.9)]
    public void One_degree_of_freedom_is_Cauchy(double tail) =>
        Assert.Equal(1, Tails.StudentQuantile(tail, 1) * Math.Tan(Math.PI * tail), 1e-9);

    [Fact]
    public void The_centre_and_the_ends_are_exact()
    {
        Assert.Equal(
            [double.PositiveInfinity, 0, double.NegativeInfinity],
            new[] { 0, 0.5, 1 }.Select(tail => Tails.StudentQuantile(tail, 3))
        );
        Assert.Equal(
            [1, 0.5, 0],
            new[] { double.NegativeInfinity, 0, double.PositiveInfinity }.Select(t => Tails.Student(t, 3))
        );
    }

    [Fact]
    public void Tiny_chances_combine_without_rounding()
    {
        Assert.Equal(1, Tails.AnyOf(1e-20, 1e6) / 1e-14, 1e-12);
        Assert.Equal(1, Tails.EachOf(1e-14, 1e6) / 1e-20, 1e-12);
    }

    private static void AssertLogTail(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-9 * Math.Min(1, Math.Abs(expected)));
}
