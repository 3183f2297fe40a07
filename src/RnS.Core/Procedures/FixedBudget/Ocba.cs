namespace RnS.Procedures.FixedBudget;

/// <summary>Chen's optimal computing budget allocation, as (33) and (34) of Shin, Broadie and Zeevi.</summary>
internal sealed class Ocba(Problem problem) : AllocationPolicy(problem)
{
    public static ProcedureInfo Info { get; } =
        Describe(
            "ocba",
            "Optimal computing budget allocation: spends a budget by each rival's ratio of noise to gap.",
            problem => new Ocba(problem)
        );

    /// <summary>x_j = S_j²/Δ_j² for a rival, and x_b = S_b √(Σ x_j²/S_j²).</summary>
    public static double[] Shares(int leader, double[] squaredGaps, double[] variances)
    {
        var shares = new double[variances.Length];
        var sum = 0.0;
        for (var j = 0; j < shares.Length; j++)
        {
            shares[j] = variances[j] / squaredGaps[j];
            sum += shares[j] / squaredGaps[j];
        }

        shares[leader] = Math.Sqrt(variances[leader] * sum);
        return shares;
    }

    protected override void Allocate(RoundAllocation allocation) =>
        allocation.GiveByShares(Shares(allocation.Leader, allocation.SquaredGaps, allocation.Variances));
}
