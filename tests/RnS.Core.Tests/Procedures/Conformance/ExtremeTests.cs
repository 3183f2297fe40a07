using RnS.Engine;
using RnS.Procedures;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Conformance;

public sealed class ExtremeTests : ConformanceSuite
{
    public static TheoryData<string> Shifting => Where(each => each.Shifts);

    public static TheoryData<string> Scaling => Where(each => each.Scales);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_clear_best_is_selected(string name) => AssertSelects(name, Scene.Clear, 1, 3);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Constant_systems_end_with_the_best(string name) =>
        AssertSelects(name, Scene.Clear with { HalfWidths = new double[5] }, 1, 3);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_constant_may_lead_or_trail_noisy_systems(string name)
    {
        AssertSelects(name, Scene.Clear with { HalfWidths = [0.2, 0, 0.25, 0.3, 0] }, 1, 3);
        AssertSelects(name, Scene.Clear with { HalfWidths = [0, 0.3, 0, 0, 0] }, 1, 3);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_exact_tie_goes_to_the_first_name(string name) =>
        AssertSelects(name, new([1, 1, 1, 1, 1], new double[5]), 0, 1);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Noisy_systems_that_tie_end_with_one_of_them(string name)
    {
        var selection = Finish(name, new([1.6, 1.6, 0.35, 1.6, 0.35], [0.3, 0.3, 0.3, 0.3, 0.3]));

        Assert.Subset(new HashSet<int> { 0, 1, 3 }, Picks(selection).ToHashSet());
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_single_system_is_selected(string name) => Assert.Equal([0], Picks(Finish(name, new([1], [0.5]))));

    [Theory]
    [MemberData(nameof(Scaling))]
    public void Outputs_of_any_size_end_with_the_best(string name)
    {
        AssertSelects(name, Scene.Clear with { Scale = 1e9 }, 1, 3);
        AssertSelects(name, Scene.Clear with { Scale = 1e-9 }, 1, 3);
    }

    /// <summary>A variance taken from raw squares would be lost here, and the cost would show it.</summary>
    [Theory]
    [MemberData(nameof(Shifting))]
    public void Small_differences_between_large_outputs_are_seen_at_the_usual_cost(string name)
    {
        var usual = Finish(name, Scene.Clear).State.Replications;

        Assert.InRange(
            AssertSelects(name, Scene.Clear with { Offset = 1e9 }, 1, 3).State.Replications,
            0.9 * usual,
            1.1 * usual
        );
    }

    private static Selection Finish(string name, Scene scene)
    {
        var selection = Run(ConformanceCases.Named(name).Study(scene));
        var result = selection.Result();

        Assert.Equal(SelectionStatus.Selected, result.Status);
        Assert.Equal(scene.Means.Length == 1 || KeepsGuarantee(selection, scene), result.Guarantee.Met);
        Assert.All(result.Selected, pick => Assert.InRange(pick.Estimate!.Value, scene.Range.Low, scene.Range.High));
        return selection;
    }

    /// <summary>A constant belies normality, once it has run long enough to count as one.</summary>
    private static bool KeepsGuarantee(Selection selection, Scene scene)
    {
        var assumesNormality =
            selection.Study.Procedure.Assumption is OutputAssumption.Normal or OutputAssumption.NormalEstimates;
        var hasConstant = Enumerable
            .Range(0, selection.State.Count)
            .Any(i => scene.HalfWidths[i] == 0 && selection.State[i].N >= 30);
        return selection.Study.Info.Kind != GuaranteeKind.None && !(assumesNormality && hasConstant);
    }

    private static Selection AssertSelects(string name, Scene scene, params int[] ranking)
    {
        var selection = Finish(name, scene);

        Assert.Equal(ranking[..selection.Study.Problem.Top], Picks(selection));
        return selection;
    }
}
