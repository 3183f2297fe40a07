using RnS.Settings;
using RnS.Statistics;

namespace RnS.Procedures.DistributionFree;

/// <summary>
/// Glynn and Juneja's cautionary §3 and §4: treats exp(−nÎ) as the chance of a false selection, where Î is the
/// large-deviations rate estimated from the differences of two systems. The true chance is larger.
/// </summary>
internal sealed class EmpiricalRate(Problem problem) : Procedure(problem)
{
    /// <summary>The sequential form grows by at least this factor, as each look reads every sample.</summary>
    private const double Growth = 1.05;

    private static readonly Setting Form = new(
        "form",
        SettingKind.Word,
        "Size one fresh second phase from the estimated rate, or sample until the rate looks high enough."
    )
    {
        Default = "two-phase",
        Words = ["two-phase", "sequential"],
    };

    private static readonly Setting C1 = new("c1", SettingKind.Number, "The first phase, as a multiple of ln(1/alpha).")
    {
        Default = "1",
        Min = 0,
        AboveMin = true,
        Max = 1e6,
    };

    private static readonly Setting C2 = C1 with
    {
        Name = "c2",
        Description = "The multiplier of the second phase, or of each later step.",
    };

    private readonly long _firstPhase = FirstPhase(problem);
    private readonly double _c2 = problem.Number(C2)!.Value;
    private readonly bool _isSequential = problem.Text(Form) == "sequential";

    public static ProcedureInfo Info { get; } =
        new(
            "empirical-rate",
            "A cautionary example for two systems: trusts an estimated large-deviations rate, "
                + "and misses its confidence.",
            GuaranteeKind.None,
            "that an estimated rate of error is the true one, which it is not",
            problem => new EmpiricalRate(problem)
        )
        {
            AllowsCrn = true,
            MaxSystems = 2,
            Settings = [Form, C1, C2],
            LeastBudget = problem => 2.0 * FirstPhase(problem),
        };

    public override SampleStorage Samples => SampleStorage.Coordinator;

    /// <summary>
    /// Î(0) = −inf over θ of ln mean exp(θx). It is infinite if the values are all on one side of zero, or all the
    /// same.
    /// </summary>
    public static double Rate(double[] values)
    {
        var summary = Summary.Of(values);
        var side = Math.Sign(summary.Mean);
        if (summary.M2 == 0 || values.All(x => side * x > 0))
        {
            return double.PositiveInfinity;
        }

        return Concave.Supremum(theta => -LogMgf(values, -theta * side), Math.Abs(summary.Mean) / summary.Variance);
    }

    public override Round? Next(SelectionState state)
    {
        var n = state[0].N;
        if (n == 0)
        {
            return Round.All(2, _firstPhase);
        }

        if (!_isSequential)
        {
            return state.Rounds == 1 ? Round.All(2, Order.Size(n + Math.Max(1, _c2 * n / FlooredRate(state)))) : null;
        }

        var logLevel = Problem.LogRivalsOverAlpha;
        if (n * FlooredRate(state) >= logLevel)
        {
            return null;
        }

        return Round.All(2, Order.Size(Math.Max(n + (_c2 * logLevel), Growth * n)));
    }

    /// <summary>The two-phase form decides on its second phase alone.</summary>
    public override double Estimate(SelectionState state, int system) =>
        _isSequential || state[system].N <= _firstPhase
            ? state[system].Mean
            : Summary.Of(state.Values(system)[(int)_firstPhase..]).Mean;

    public override Assessment Assess(SelectionState state) =>
        base.Assess(state) with
        {
            Warnings =
            [
                "'empirical-rate' can pick wrongly far more often than 'confidence' allows. "
                    + "It is here as a caution; for a decision, use 'race'.",
            ],
        };

    private static double LogMgf(double[] values, double theta)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += Math.Exp(theta * value);
        }

        return Math.Log(sum / values.Length);
    }

    private static long FirstPhase(Problem problem) =>
        Math.Max(1, Order.Size(-problem.Number(C1)!.Value * Math.Log(problem.Alpha)));

    /// <summary>
    /// A tie has rate zero and would never end, so the rate is at least that of normal differences with mean δ.
    /// </summary>
    private double FlooredRate(SelectionState state)
    {
        var second = state.Values(1).ToArray();
        var differences = state.Values(0).ToArray().Select((first, i) => (first - second[i]) / Problem.Delta).ToArray();
        return Math.Max(Rate(differences), 1 / (2 * Summary.Of(differences).Variance));
    }
}
