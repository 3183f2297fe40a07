using RnS.Settings;
using RnS.Statistics.Constants;

namespace RnS.Procedures.Normal;

/// <summary>
/// A procedure that estimates each system's variance once, in a first stage, and plans its later stages from that.
/// </summary>
internal abstract class StagedProcedure(Problem problem, int firstStage) : Procedure(problem)
{
    public const string Assumes = "normally distributed outputs, and systems simulated independently";

    private const string Stage = "stage";
    private const string FirstCounts = "first.n";
    private const string FirstSds = "first.sd";

    /// <summary>n₀. A system whose first stage is constant takes more.</summary>
    protected int FirstStage { get; } = firstStage;

    public static Setting FirstStageSetting(string byDefault) =>
        new("first_stage", SettingKind.Integer, "Replications of each system from which its variance is estimated.")
        {
            Default = byDefault,
            Min = 2,
            Max = CriticalConstant.MaxFirstStage,
        };

    public override OutputAssumption Assumption => OutputAssumption.Normal;

    public sealed override Round? Next(SelectionState state)
    {
        if (state.Rounds == 0)
        {
            return Round.All(Problem.K, FirstStage);
        }

        if (state[Stage] == 0)
        {
            if (ExtendConstants(state) is { } extension)
            {
                return extension;
            }

            var counts = state.Column(FirstCounts);
            var sds = state.Column(FirstSds);
            for (var i = 0; i < Problem.K; i++)
            {
                counts[i] = state[i].N;
                sds[i] = state[i].Sd;
            }
        }

        var round = NextStage((int)state[Stage], state);
        state[Stage] += round is null ? 0 : 1;
        return round;
    }

    public override Assessment Assess(SelectionState state) =>
        base.Assess(state) with
        {
            Warnings = FlatOutputs.Warnings(state),
        };

    protected static Column FirstCount(SelectionState state) => state.Columns[FirstCounts];

    protected static Column FirstSd(SelectionState state) => state.Columns[FirstSds];

    /// <summary>The next round, once the first stage and <paramref name="stages"/> more are complete.</summary>
    protected abstract Round? NextStage(int stages, SelectionState state);

    /// <summary>
    /// Brings each of the systems to ⌈h²S²/δ²⌉, with at least <paramref name="extra"/> more than it has.
    /// </summary>
    protected Round SizeByVariance(SelectionState state, IEnumerable<int> systems, double h, int extra = 0)
    {
        var sds = FirstSd(state);
        long Size(int i) => Math.Max(state[i].N + extra, Order.Size(Math.Pow(h * sds[i] / Problem.Delta, 2)));
        return new([.. systems.Select(i => new Order(i, Size(i)))]);
    }

    private Round? ExtendConstants(SelectionState state)
    {
        var constantAfter = FlatOutputs.ConstantAfter(Problem, state);
        var constant = Enumerable
            .Range(0, Problem.K)
            .Where(i => state[i].M2 == 0 && state[i].N < constantAfter)
            .Select(i => new Order(i, constantAfter))
            .ToList();
        if (constant.Count == 0)
        {
            return null;
        }

        FlatOutputs.RecordUse(state);
        return new(constant);
    }
}
