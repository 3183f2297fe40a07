using RnS.Engine;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Conformance;

public sealed class SymmetryTests : ConformanceSuite
{
    public static TheoryData<string> Mirroring => Where(each => each.Mirrors);

    public static TheoryData<string> Scaling => Where(each => each.Scales);

    [Theory]
    [MemberData(nameof(Mirroring))]
    public void Minimising_mirrors_maximising(string name) => AssertUnchangedBy(name, -1);

    /// <summary>The factors are powers of two, near 1e9 and 1e-9, so that rounding cannot tip a comparison.</summary>
    [Theory]
    [MemberData(nameof(Scaling))]
    public void Rescaling_outputs_and_delta_together_changes_nothing(string name)
    {
        AssertUnchangedBy(name, Math.ScaleB(1, 30));
        AssertUnchangedBy(name, Math.ScaleB(1, -30));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_order_of_the_input_changes_nothing(string name)
    {
        var study = ConformanceCases.Named(name).Study();
        var shuffled = study.Systems.Index().OrderBy(pair => ((3 * pair.Index) + 4) % 5).Select(pair => pair.Item);

        AssertIdentical(Run(study), Run(new(study.Options, shuffled, study.Model)));
    }

    private static void AssertUnchangedBy(string name, double scale)
    {
        var plain = Run(ConformanceCases.Named(name).Study());
        var scaled = Run(ConformanceCases.Named(name).Study(Scene.Close with { Scale = scale }));

        Assert.Equal(Picks(plain), Picks(scaled));
        Assert.Equal(Counts(plain), Counts(scaled));
        Assert.Equal(plain.State.Rounds, scaled.State.Rounds);
        Assert.Equal(
            plain.Result().Selected[0].Estimate!.Value,
            scaled.Result().Selected[0].Estimate!.Value / scale,
            1e-9
        );
        Assert.Equal(
            plain.Result().Guarantee.CertifiedGap ?? -1,
            scaled.Result().Guarantee.CertifiedGap / Math.Abs(scale) ?? -1,
            1e-6
        );
    }

    private static IEnumerable<long> Counts(Selection selection) =>
        selection.State.Summaries.ToArray().Select(summary => summary.N);
}
