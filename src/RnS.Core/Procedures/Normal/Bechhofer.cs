using RnS.Settings;
using RnS.Statistics.Constants;
using static System.FormattableString;

namespace RnS.Procedures.Normal;

/// <summary>
/// Bechhofer's single stage for a known common σ: n = ⌈(hσ/δ)²⌉ each, and the largest means win.
/// </summary>
internal sealed class Bechhofer(Problem problem) : Procedure(problem)
{
    /// <summary>The largest chance that the check of the outputs rejects a true σ.</summary>
    private const double FalseAlarm = 1e-3;

    /// <summary>The relative difference within which a model's variances count as the same.</summary>
    private const double SameVariance = 1e-9;

    private static readonly Setting Sd = new(
        "sd",
        SettingKind.Number,
        "The standard deviation that all systems share. By default the model's, if it knows one."
    )
    {
        Min = 0,
        AboveMin = true,
    };

    private readonly double _sd = KnownSd(problem)!.Value;
    private readonly long _size = Size(problem);

    public static ProcedureInfo Info { get; } =
        new(
            "bechhofer",
            "One stage, for a known standard deviation that all systems share.",
            GuaranteeKind.CorrectSelection,
            "normally distributed outputs with the same known standard deviation, and systems simulated independently",
            problem => new Bechhofer(problem)
        )
        {
            Settings = [Sd],
            AllowsTop = true,
            LeastBudget = TotalSize,
            Forecast = (problem, _) => TotalSize(problem),
            Refusals = Refusals,
        };

    public override OutputAssumption Assumption => OutputAssumption.Normal;

    public override Round? Next(SelectionState state) => state.Rounds == 0 ? Round.All(Problem.K, _size) : null;

    public override Assessment Assess(SelectionState state)
    {
        var assessment = base.Assess(state);
        if (!VariesMoreThanKnown(state))
        {
            return assessment with { Warnings = FlatOutputs.Warnings(state) };
        }

        var warning =
            Invariant($"The outputs vary more than a standard deviation of {_sd:G4} allows, ")
            + "so the guarantee does not hold. Use 'race' or 'rinott'.";
        return assessment with { Kind = GuaranteeKind.None, Warnings = [warning] };
    }

    private static IEnumerable<ValidationError> Refusals(Problem problem)
    {
        if (KnownSd(problem) is null)
        {
            yield return new(
                "procedure",
                "'bechhofer' needs 'sd', a known standard deviation that all systems share. "
                    + "Without one, use 'race' or 'rinott'."
            );
        }
    }

    private static double TotalSize(Problem problem) => (double)problem.K * Size(problem);

    private static long Size(Problem problem)
    {
        var h = NormalConstants.Bechhofer(problem.K, problem.Top, problem.Alpha);
        return Math.Max(1, Order.Size(Math.Pow(h * KnownSd(problem)!.Value / problem.Delta, 2)));
    }

    private static double? KnownSd(Problem problem)
    {
        if (problem.Number(Sd) is { } given)
        {
            return given;
        }

        if (problem.Options.Measure.IsProbability || problem.Law(0)?.Variance is not { } variance)
        {
            return null;
        }

        bool HasThatVariance(int i) =>
            problem.Law(i) is { } law && Math.Abs(law.Variance - variance) <= SameVariance * variance;
        var isShared = double.IsFinite(variance) && Enumerable.Range(0, problem.K).All(HasThatVariance);
        return isShared ? Math.Sqrt(variance) : null;
    }

    /// <summary>
    /// Tests each system and all pooled. A chi-square exceeds ν + 2√(νx) + 2x with chance below e⁻ˣ (Laurent and
    /// Massart).
    /// </summary>
    private bool VariesMoreThanKnown(SelectionState state)
    {
        bool Exceeds(double squares, double nu, double x) =>
            squares > _sd * _sd * (nu + (2 * Math.Sqrt(nu * x)) + (2 * x));

        var pooled = 0.0;
        var degrees = 0.0;
        var each = Math.Log(2 * Problem.K / FalseAlarm);
        foreach (ref readonly var summary in state.Summaries)
        {
            var nu = Math.Max(0, summary.N - 1);
            if (Exceeds(summary.M2, nu, each))
            {
                return true;
            }

            pooled += summary.M2;
            degrees += nu;
        }

        return Exceeds(pooled, degrees, Math.Log(2 / FalseAlarm));
    }
}
