using CsCheck;
using MathNet.Numerics.Statistics;
using RnS.Modelling;

namespace RnS.Models.Tests.Distributions;

public sealed class DistributionModelTests
{
    private const double Diverges = double.PositiveInfinity;

    private static readonly ModelSource Model = Simulate.Builtin("distribution").Open();

    public static TheoryData<string> Systems { get; } =
    [
        "family=normal mean=3 sd=2",
        "family=normal mean=3 sd=0",
        "family=exponential mean=2 shift=-2",
        "family=bernoulli mean=0.3 shift=0.1",
        "family=poisson mean=4",
        "family=poisson mean=200",
        "family=poisson mean=0",
        "family=constant mean=0.1 shift=0.2",
        "family=negative-binomial mean=1 p=0.5",
        "family=negative-binomial mean=90 p=0.25",
        "family=negative-binomial mean=40 p=0.02",
        "family=student-t mean=1 df=2.5",
        "family=lognormal mu=0.5 sigma=1",
        "family=uniform min=-1 max=3",
        "family=pareto scale=2 shape=1.5",
    ];

    /// <summary>The expected values are sums and integrals of each density, by mpmath.</summary>
    [Theory]
    [InlineData("family=normal mean=3 sd=2", 3, 4, 4, 0.691462461274, 4.683242467146, 0.5, 2)]
    [InlineData("family=exponential mean=2", 2, 4, 1, 0.3934693402874, 3.218875824868, 0.25, 0.6931471805599)]
    [InlineData(
        "family=exponential mean=2 shift=10",
        12,
        4,
        11,
        0.3934693402874,
        13.218875824868,
        0.25,
        3.1931471805599
    )]
    [InlineData(
        "family=lognormal mu=0.5 sigma=0.5",
        1.868245957432,
        0.9913461128762,
        2,
        0.6503606618993,
        2.511325287498,
        0.1,
        Diverges
    )]
    [InlineData("family=uniform min=-1 max=3", 1, 1.333333333333, 0, 0.25, 2.2, -2, -0.07977706058791)]
    [InlineData("family=pareto scale=2 shape=6", 2.4, 0.24, 3, 0.9122085048011, 2.615320972024, 0.1, Diverges)]
    [InlineData("family=student-t mean=1 df=7", 1, 1.4, 2, 0.8246916685899, 1.896029644314, -0.1, Diverges)]
    [InlineData("family=bernoulli mean=0.5", 0.5, 0.25, 0.7, 0.5, 1, 1000, 999.3068528194)]
    [InlineData("family=constant mean=2", 2, 0, 2, 1, 2, 3, 6)]
    [InlineData("family=poisson mean=4", 4, 4, 3, 0.4334701203667, 6, 0.25, 1.136101666751)]
    [InlineData("family=poisson mean=200", 200, 200, 190.5, 0.2529325922993, 212, 0.25, 56.80508333755)]
    [InlineData("family=negative-binomial mean=1 p=0.5", 1, 2, 1, 0.75, 2, 0.01, 0.01010101095985)]
    [InlineData("family=negative-binomial mean=90 p=0.25", 90, 360, 80, 0.3245810169981, 106, 0.01, 0.9184312635916)]
    [InlineData("family=negative-binomial mean=40 p=0.02", 40, 2000, 10, 0.2822033468635, 66, 0.01, 0.5536132094343)]
    public void Laws_match_their_densities(
        string system,
        double mean,
        double variance,
        double x,
        double atMost,
        double quantile,
        double theta,
        double logMgf
    )
    {
        var law = Model.Law(Simulate.System(system))!;
        Assert.Equal(
            [mean, variance, atMost, quantile, logMgf],
            [law.Mean, law.Variance, law.AtMost(x), law.Quantile(0.8), law.LogMgf(theta)],
            (a, b) => a == b || Math.Abs(a - b) < 1e-9
        );
    }

    [Theory]
    [MemberData(nameof(Systems))]
    public void Outputs_follow_the_law_with_and_without_a_copula(string parameters)
    {
        var system = Simulate.System(parameters);
        var coupled = Simulate.Builtin("distribution", ("correlation", "0.6")).Open();
        Simulate.AssertFollows(Model.Law(system)!, Model.Sample(system, 40_000));
        Simulate.AssertFollows(Model.Law(system)!, coupled.Sample(system, 10_000, common: true));
    }

    [Theory]
    [MemberData(nameof(Systems))]
    public void A_value_depends_on_its_address_alone(string parameters)
    {
        var system = Simulate.System(parameters);
        using var simulator = Model.CreateSimulator(new());
        simulator.Sample(Simulate.System("family=constant mean=9"), 0, 1);
        Assert.Equal(
            Model.Sample(system, 20).Reverse(),
            Enumerable.Range(0, 20).Select(i => simulator.Sample(system, 19 - i, 1)[0])
        );
    }

    /// <summary>
    /// The tolerance is five standard errors at a correlation of 0, so a false alarm has chance 6e-7, and a correlation
    /// that is off by 0.04 is caught with chance 0.998.
    /// </summary>
    [Theory]
    [InlineData("0.9", true, 0.9)]
    [InlineData("0", true, 0)]
    [InlineData("1", true, 1)]
    [InlineData("0.9", false, 0)]
    public void The_copula_correlates_systems_under_common_random_numbers(
        string correlation,
        bool common,
        double expected
    )
    {
        var model = Simulate.Builtin("distribution", ("correlation", correlation)).Open();
        var normal = model.Sample(Simulate.System("family=normal mean=5 sd=3"), 40_000, common);
        var lognormal = model.Sample(Simulate.System("family=lognormal mu=0 sigma=1", "b"), 40_000, common);
        Assert.Equal(expected, Correlation.Pearson(normal, lognormal.Select(value => Math.Log(value))), 0.025);
    }

    [Fact]
    public void A_count_quantile_is_the_least_count_that_reaches_its_probability() =>
        Gen.Select(Gen.Double[-3, 6], Gen.Double[0.001, 0.999], Gen.Double[1e-9, 1 - 1e-9], Gen.Bool)
            .Check(
                drawn =>
                {
                    var (exponent, p, level, poisson) = drawn;
                    var family = poisson ? "poisson" : FormattableString.Invariant($"negative-binomial p={p}");
                    var law = Model.Law(
                        Simulate.System(FormattableString.Invariant($"family={family} mean={Math.Pow(10, exponent)}"))
                    )!;
                    var count = law.Quantile(level);
                    return law.AtMost(count) >= level - 1e-5
                        && law.Below(count) < level + 1e-5
                        && law.Quantile(1 - 2e-16) >= count
                        && law.Quantile(1e-16) <= count;
                },
                cases: 300
            );

    [Fact]
    public void An_atom_at_the_threshold_is_neither_above_nor_below_it()
    {
        var system = Simulate.System("family=bernoulli mean=0.25 shift=0.1");
        Assert.Equal(0.75, Model.Truth(system, Measure.ProbabilityBelow(1.1)));
        Assert.Equal(0.25, Model.Truth(system, Measure.ProbabilityAbove(0.1)));
    }

    [Theory]
    [InlineData("mean=1", "family", "one of: normal")]
    [InlineData("family=gamma", "family", "The choices are")]
    [InlineData("family=poison mean=1", "family", "Did you mean 'poisson'?")]
    [InlineData("family=normal mean=1 sd=1 shfit=2", "shfit", "Did you mean 'shift'?")]
    [InlineData("family=normal mean=1 truth=1", "sd", "needs 'sd', a number of at least 0")]
    [InlineData("family=normal mean=high sd=1", "mean", "not 'high'")]
    [InlineData("family=bernoulli mean=1.5", "mean", "from 0 to 1")]
    [InlineData("family=exponential mean=0", "mean", "above 0")]
    [InlineData("family=uniform min=2 max=1", "max", "at least 'min'")]
    public void Unfit_parameters_are_named(string parameters, string key, string message)
    {
        var error = Assert.Single(Model.Check(Simulate.System(parameters)));
        Assert.Equal(key, error.Key);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Near_misses_of_the_model_and_its_option_are_suggested()
    {
        Assert.Contains("'distribution'?", Simulate.Builtin("distributions").Refusal().Message);
        Assert.Equal("model.corelation", Simulate.Builtin("distribution", ("corelation", "1")).Refusal().Key);
    }
}
