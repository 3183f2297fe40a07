namespace RnS.Procedures.FixedBudget;

/// <summary>
/// Shin, Broadie and Zeevi's Algorithm 2. The leader b gets a batch while n_b²/S_b² &lt; Σ n_j²/S_j² (28), and
/// otherwise the rival with the least Δ_j²/(S_b²/n_b + S_j²/n_j) does (29).
/// </summary>
internal sealed class AdaptiveWelchDivergence(Problem problem) : AllocationPolicy(problem)
{
    /// <summary>
    /// The rivals' statistics are updated only when the leader's count has grown by this factor. Otherwise each of the
    /// leader's batches would reorder up to k rivals.
    /// </summary>
    private const double LeaderStep = 1.01;

    public static ProcedureInfo Info { get; } =
        Describe(
            "awd",
            "Adaptive Welch divergence: spends a budget on the leader and the rivals that are hardest to tell from it.",
            problem => new AdaptiveWelchDivergence(problem)
        );

    protected override void Allocate(RoundAllocation allocation)
    {
        var leader = allocation.Leader;
        var counts = allocation.Counts;
        var variances = allocation.Variances;
        var gaps = allocation.SquaredGaps;
        var leaderCount = counts[leader];
        double Effort(int i) => (double)counts[i] * counts[i] / variances[i];
        double Welch(int j) => gaps[j] / ((variances[leader] / leaderCount) + (variances[j] / counts[j]));

        var rivalsEffort = 0.0;
        for (var j = 0; j < allocation.Count; j++)
        {
            rivalsEffort += j == leader ? 0 : Effort(j);
        }

        var queue = allocation.Queue(Welch);
        while (allocation.Left > 0)
        {
            if (Effort(leader) < rivalsEffort)
            {
                allocation.Give(leader);
                if (counts[leader] >= LeaderStep * leaderCount)
                {
                    leaderCount = counts[leader];
                }

                continue;
            }

            // A statistic only rises with the counts, so a queued value is a lower bound. The head of the queue is
            // therefore the least if its value is up to date, and is otherwise queued again.
            queue.TryPeek(out var rival, out var queued);
            if (Welch(rival) <= queued.Key)
            {
                var before = Effort(rival);
                allocation.Give(rival);
                rivalsEffort += Effort(rival) - before;
            }

            queue.DequeueEnqueue(rival, (Welch(rival), rival));
        }
    }
}
