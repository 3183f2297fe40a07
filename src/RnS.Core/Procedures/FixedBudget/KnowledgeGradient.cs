using RnS.Statistics;

namespace RnS.Procedures.FixedBudget;

/// <summary>
/// The knowledge gradient with unknown variance. A batch goes to the largest τΨ(d/τ), where τ² = S²m/(n(n + m)) is the
/// variance of the change in a system's mean, and d is its distance from the best of the other means.
/// </summary>
internal sealed class KnowledgeGradient(Problem problem) : AllocationPolicy(problem)
{
    /// <summary>Beyond this, the two terms of Ψ cancel, and its leading term is right to about 3/s².</summary>
    private const double FarTail = 100;

    /// <summary>Ψ is finite only from two degrees of freedom.</summary>
    public static ProcedureInfo Info { get; } =
        Describe(
            "kg",
            "Knowledge gradient: gives each batch to the system most likely to improve the pick.",
            problem => new KnowledgeGradient(problem),
            FirstStage with
            {
                Min = 3,
            }
        );

    /// <summary>ln Ψ(s), where Ψ(s) = E(T − s)⁺ = (ν + s²)/(ν − 1) t_ν(s) − s P(T > s).</summary>
    public static double LogLoss(double s, double degrees)
    {
        var (logDensity, spread) = (Tails.LogStudentDensity(s, degrees), degrees + (s * s));
        return logDensity
            + Math.Log(
                s > FarTail
                    ? spread / (degrees - 1) * (spread / (degrees * s * s))
                    : (spread / (degrees - 1)) - (s * Math.Exp(Tails.LogStudent(s, degrees) - logDensity))
            );
    }

    protected override void Allocate(Plan plan)
    {
        var lead = plan.SquaredGaps.Min();
        plan.GiveToLeast(i =>
        {
            double n = plan.Counts[i];
            var change = plan.Variances[i] * plan.Batch / (n * (n + plan.Batch));
            return -(
                (Math.Log(change) / 2)
                + LogLoss(Math.Sqrt((i == plan.Leader ? lead : plan.SquaredGaps[i]) / change), n - 1)
            );
        });
    }
}
