namespace RnS.Procedures.FixedBudget;

/// <summary>
/// Shin, Broadie and Zeevi's Algorithm 2. The leader b gets a batch while n_b²/S_b² &lt; Σ n_j²/S_j² (28), and otherwise
/// the rival with the least Δ_j²/(S_b²/n_b + S_j²/n_j) does (29).
/// </summary>
internal sealed class AdaptiveWelchDivergence(Problem problem) : AllocationPolicy(problem)
{
    /// <summary>The rivals' statistics follow the leader's count in steps of 1%. Otherwise k equal rivals would cost k for each of its batches.</summary>
    private const double LeaderStep = 1.01;

    public static ProcedureInfo Info { get; } =
        Describe(
            "awd",
            "Adaptive Welch divergence: spends a budget on the leader and the rivals that are hardest to tell from it.",
            problem => new AdaptiveWelchDivergence(problem)
        );

    protected override void Allocate(Plan plan)
    {
        var (leader, counts, variances, gaps) = (plan.Leader, plan.Counts, plan.Variances, plan.SquaredGaps);
        var leaderCount = counts[leader];
        double Effort(int i) => (double)counts[i] * counts[i] / variances[i];
        double Welch(int j) => gaps[j] / ((variances[leader] / leaderCount) + (variances[j] / counts[j]));

        var rivalsEffort = 0.0;
        for (var j = 0; j < plan.Count; j++)
        {
            rivalsEffort += j == leader ? 0 : Effort(j);
        }

        var queue = plan.Queue(Welch);
        while (plan.Left > 0)
        {
            if (Effort(leader) < rivalsEffort)
            {
                plan.Give(leader);
                leaderCount = counts[leader] >= LeaderStep * leaderCount ? counts[leader] : leaderCount;
                continue;
            }

            // Counts only raise a statistic, so a queued one is a lower bound, and the first is the least if it is up to date.
            queue.TryPeek(out var rival, out var queued);
            if (Welch(rival) <= queued.Key)
            {
                var before = Effort(rival);
                plan.Give(rival);
                rivalsEffort += Effort(rival) - before;
            }

            queue.DequeueEnqueue(rival, (Welch(rival), rival));
        }
    }
}
