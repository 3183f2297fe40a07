using RnS.Engine;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Conformance;

/// <summary>
/// The suite that every procedure in the catalogue must pass, in each of its <see cref="ConformanceCases"/>.
/// </summary>
public abstract class ConformanceSuite
{
    public static TheoryData<string> Cases => Where(_ => true);

    internal static TheoryData<string> Where(Func<ConformanceCase, bool> applies) =>
        [.. ConformanceCases.All.Where(applies).Select(each => each.Name)];

    /// <summary>Runs to the end. The time limit only turns a procedure that never ends into a failure.</summary>
    internal static Selection Run(Study study)
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        return PlainLoop.Run(study, cancellation: timeout.Token);
    }

    internal static IReadOnlyList<int> Picks(Selection selection) =>
        selection.Study.Procedure.Assess(selection.State).Selected;

    internal static void AssertIdentical(Selection expected, Selection actual)
    {
        Assert.Equal(expected.State.Summaries.ToArray(), actual.State.Summaries.ToArray());
        Assert.Equal(expected.Result().ToJson(), actual.Result().ToJson());
    }
}
