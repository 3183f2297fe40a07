using RnS.Statistics.Constants;

namespace RnS.Core.Tests.Statistics;

public sealed class CriticalConstantTests
{
    private static readonly int[] Systems = [2, 3, 1000, 5_000_000];
    private static readonly int[] FirstStages = [2, 3, 20, 200, 1000];
    private static readonly double[] Confidences = [0.5, 0.95, 0.9999];

    /// <summary>The values were computed independently of this code, to six digits.</summary>
    [Theory]
    [InlineData("bechhofer", 2, 1, null, 0.95, 2.32617)]
    [InlineData("bechhofer", 2, 1, null, 0.99, 3.28995)]
    [InlineData("bechhofer", 10, 1, null, 0.95, 3.41818)]
    [InlineData("bechhofer", 10, 1, null, 0.99, 4.24556)]
    [InlineData("bechhofer", 100, 1, null, 0.95, 4.30598)]
    [InlineData("bechhofer", 100, 1, null, 0.99, 5.07228)]
    [InlineData("bechhofer", 3249, 1, null, 0.95, 5.30151)]
    [InlineData("bechhofer", 3249, 1, null, 0.99, 6.03248)]
    [InlineData("bechhofer", 1000000, 1, null, 0.95, 6.56118)]
    [InlineData("bechhofer", 1000000, 1, null, 0.99, 7.27085)]
    [InlineData("bechhofer", 10, 2, null, 0.95, 3.7198)]
    [InlineData("bechhofer", 100, 5, null, 0.95, 5.02292)]
    [InlineData("bechhofer", 10000, 50, null, 0.95, 7.0829)]
    [InlineData("dudewicz-dalal", 2, 1, 5, 0.95, 3.10686)]
    [InlineData("dudewicz-dalal", 2, 1, 10, 0.95, 2.61412)]
    [InlineData("dudewicz-dalal", 2, 1, 50, 0.95, 2.37313)]
    [InlineData("dudewicz-dalal", 10, 1, 5, 0.95, 5.31661)]
    [InlineData("dudewicz-dalal", 10, 1, 10, 0.95, 4.03845)]
    [InlineData("dudewicz-dalal", 10, 1, 50, 0.95, 3.51308)]
    [InlineData("dudewicz-dalal", 3249, 1, 5, 0.95, 21.0453)]
    [InlineData("dudewicz-dalal", 3249, 1, 10, 0.95, 8.33327)]
    [InlineData("dudewicz-dalal", 3249, 1, 50, 0.95, 5.6562)]
    [InlineData("dudewicz-dalal", 1000000, 1, 5, 0.95, 87.4875)]
    [InlineData("dudewicz-dalal", 1000000, 1, 10, 0.95, 15.5661)]
    [InlineData("dudewicz-dalal", 1000000, 1, 50, 0.95, 7.34654)]
    [InlineData("gsp-eta", 10, 1, 20, 0.975, 0.845307)]
    [InlineData("gsp-eta", 3249, 1, 50, 0.975, 0.740248)]
    [InlineData("gsp-eta", 3249, 1, 200, 0.975, 0.332688)]
    [InlineData("gsp-eta", 1016127, 1, 50, 0.975, 0.974398)]
    [InlineData("normal-range", 2, 1, null, 0.1, 0.177712)]
    [InlineData("normal-range", 2, 1, null, 0.95, 2.77181)]
    [InlineData("normal-range", 10, 1, null, 0.1, 2.09445)]
    [InlineData("normal-range", 10, 1, null, 0.95, 4.47412)]
    [InlineData("normal-range", 20, 1, null, 0.1, 2.83957)]
    [InlineData("normal-range", 20, 1, null, 0.95, 5.01169)]
    [InlineData("normal-range", 1000, 1, null, 0.1, 5.88593)]
    [InlineData("normal-range", 1000, 1, null, 0.95, 7.36963)]
    [InlineData("rinott", 2, 1, 5, 0.95, 3.10686)]
    [InlineData("rinott", 2, 1, 10, 0.95, 2.61412)]
    [InlineData("rinott", 2, 1, 50, 0.95, 2.37313)]
    [InlineData("rinott", 10, 1, 5, 0.95, 5.79533)]
    [InlineData("rinott", 10, 1, 10, 0.95, 4.28955)]
    [InlineData("rinott", 10, 1, 50, 0.95, 3.68676)]
    [InlineData("rinott", 3249, 1, 5, 0.95, 21.2362)]
    [InlineData("rinott", 3249, 1, 10, 0.95, 8.70066)]
    [InlineData("rinott", 3249, 1, 50, 0.95, 6.23545)]
    [InlineData("rinott", 1000000, 1, 10, 0.95, 15.6387)]
    [InlineData("rinott", 1000000, 1, 50, 0.95, 8.1955)]
    [InlineData("rinott", 10, 1, 20, 0.975, 4.28363)]
    [InlineData("rinott", 3249, 1, 50, 0.975, 6.50258)]
    [InlineData("rinott", 3249, 1, 200, 0.975, 6.20115)]
    [InlineData("rinott", 1016127, 1, 50, 0.975, 8.44484)]
    [InlineData("rinott-simple", 2, 1, 5, 0.95, 3.10686)]
    [InlineData("rinott-simple", 2, 1, 10, 0.95, 2.61412)]
    [InlineData("rinott-simple", 2, 1, 50, 0.95, 2.37313)]
    [InlineData("rinott-simple", 10, 1, 5, 0.95, 5.95452)]
    [InlineData("rinott-simple", 10, 1, 10, 0.95, 4.31208)]
    [InlineData("rinott-simple", 10, 1, 50, 0.95, 3.68854)]
    [InlineData("rinott-simple", 3249, 1, 5, 0.95, 24.9718)]
    [InlineData("rinott-simple", 3249, 1, 10, 0.95, 9.12507)]
    [InlineData("rinott-simple", 3249, 1, 50, 0.95, 6.24852)]
    [InlineData("rinott-simple", 1000000, 1, 5, 0.95, 104.03)]
    [InlineData("rinott-simple", 1000000, 1, 10, 0.95, 16.8361)]
    [InlineData("rinott-simple", 1000000, 1, 50, 0.95, 8.24226)]
    public void A_constant_matches_its_reference_value(
        string name,
        int systems,
        int top,
        int? firstStage,
        double confidence,
        double expected
    ) => Assert.Equal(1, CriticalConstant.Named(name).Value(systems, top, firstStage, confidence) / expected, 1e-4);

    [Fact]
    public void Constants_are_finite_monotone_and_ordered_over_the_whole_domain()
    {
        var values = (
            from constant in CriticalConstant.All
            from k in Systems
            from n0 in constant.TakesFirstStage ? FirstStages : [0]
            from p in Confidences
            select (constant, k, n0, p)
        ).ToDictionary(
            x => (x.constant.Name, x.k, x.n0, x.p),
            x => x.constant.Value(x.k, 1, x.n0 == 0 ? null : x.n0, x.p)
        );

        foreach (var (at, value) in values)
        {
            var isCoinToss = at is { k: 2, p: 0.5, Name: not ("gsp-eta" or "normal-range") };
            Assert.True(isCoinToss ? value == 0 : value > 0 && double.IsFinite(value), $"{at}: {value}");
            var harder = values.Where(other =>
                other.Key != at
                && other.Key.Name == at.Name
                && other.Key.k >= at.k
                && other.Key.p >= at.p
                && other.Key.n0 <= at.n0
            );
            Assert.All(harder, other =>
                Assert.True(other.Value > value || isCoinToss, $"{other} is not above {at}: {value}")
            );
            if (at.Name == "rinott")
            {
                // Rinott's Proposition 3. At k = 2 all three are one number, reached by two different integrals.
                Assert.InRange(
                    value,
                    values[at with { Name = "dudewicz-dalal" }] * (1 - 1e-6),
                    values[at with { Name = "rinott-simple" }] * (1 + 1e-6)
                );
            }
        }
    }

    /// <summary>The sum of two Cauchy variables is Cauchy with scale 2.</summary>
    [Theory]
    [InlineData(2, 0.75)]
    [InlineData(1000, 0.95)]
    [InlineData(5_000_000, 0.9999)]
    public void A_first_stage_of_two_has_a_closed_form(int systems, double confidence)
    {
        var tail = 1 - Math.Pow(confidence, 1.0 / (systems - 1));
        Assert.Equal(2, StudentConstants.RinottSimple(systems, 2, 1 - confidence) * Math.Tan(Math.PI * tail), 1e-4);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5_000_000)]
    public void The_largest_first_stage_is_as_good_as_a_known_variance(int systems)
    {
        const int FirstStage = CriticalConstant.MaxFirstStage;
        Assert.Equal(
            1,
            StudentConstants.DudewiczDalal(systems, FirstStage, 0.05) / NormalConstants.Bechhofer(systems, 1, 0.05),
            1e-4
        );
        var pairwise = -MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, 1 - Math.Pow(0.95, 1.0 / (systems - 1)));
        Assert.Equal(Math.Sqrt(2), ChiSquareConstants.Rinott(systems, FirstStage, 0.05) / pairwise, 1e-4);
        var reflected = -MathNet.Numerics.Distributions.Normal.InvCDF(
            0,
            1,
            (1 - Math.Pow(0.95, 1.0 / (systems - 1))) / 2
        );
        Assert.Equal(1, ChiSquareConstants.GspEta(systems, FirstStage, 0.05) * Math.Sqrt(FirstStage) / reflected, 1e-3);
    }

    [Fact]
    public void Selecting_the_top_is_as_hard_as_rejecting_the_rest() =>
        Assert.Equal(
            NormalConstants.Bechhofer(5_000_000, 7, 0.01),
            NormalConstants.Bechhofer(5_000_000, 4_999_993, 0.01),
            1e-7
        );

    [Theory]
    [InlineData("rinot", 10, 1, 10, 0.95, "Did you mean 'rinott'?")]
    [InlineData("rinott", 1, 1, 10, 0.95, "2 to 5,000,000 systems")]
    [InlineData("rinott", 10, 2, 10, 0.95, "use 'bechhofer'")]
    [InlineData("rinott", 10, 1, null, 0.95, "needs a first stage")]
    [InlineData("rinott", 10, 1, 10, double.NaN, "at least 0.5")]
    [InlineData("bechhofer", 10, 10, null, 0.95, "from 1 to 9")]
    [InlineData("bechhofer", 10, 1, 10, 0.95, "no first stage")]
    public void A_bad_request_is_refused(
        string name,
        int systems,
        int top,
        int? firstStage,
        double confidence,
        string expected
    ) =>
        Assert.Contains(
            expected,
            Assert
                .Throws<InvalidInputException>(() =>
                    CriticalConstant.Named(name).Value(systems, top, firstStage, confidence)
                )
                .Message
        );
}
