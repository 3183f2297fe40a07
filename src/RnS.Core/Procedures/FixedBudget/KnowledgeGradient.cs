using RnS.Statistics;

namespace RnS.Procedures.FixedBudget;

/// <summary>
/// The knowledge gradient with unknown variance. A batch goes to the largest τΨ(d/τ), where τ² = S²m/(n(n + m))
/// is the variance of the change in a system's mean, and d is its distance from the best of the other means.
/// </summary>
internal sealed class KnowledgeGradient(Problem problem) : AllocationPolicy(problem)
{
    /// <summary>Beyond this, the two terms of Ψ cancel, and its leading term is right to about 3/s².</summary>
    private const double FarTail = 100;

    /// <summary>The first stage is at least 3, because Ψ is finite only from two degrees of freedom.</summary>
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
        var logDensity = Tails.LogStudentDensity(s, degrees);
        var spread = degrees + (s * s);
        if (s > FarTail)
        {
            return logDensity + Math.Log(spread / (degrees - 1) * (spread / (degrees * s * s)));
        }

        var tailOverDensity = Math.Exp(Tails.LogStudent(s, degrees) - logDensity);
        return logDensity + Math.Log((spread / (degrees - 1)) - (s * tailOverDensity));
    }

    protected override void Allocate(RoundAllocation allocation)
    {
        var squaredLead = allocation.SquaredGaps.Min();
        allocation.GiveToLeast(i => -LogGradient(i));

        double LogGradient(int i)
        {
            double n = allocation.Counts[i];
            var tauSquared = allocation.Variances[i] * allocation.Batch / (n * (n + allocation.Batch));
            var squaredDistance = i == allocation.Leader ? squaredLead : allocation.SquaredGaps[i];
            return (Math.Log(tauSquared) / 2) + LogLoss(Math.Sqrt(squaredDistance / tauSquared), n - 1);
        }
    }
}
