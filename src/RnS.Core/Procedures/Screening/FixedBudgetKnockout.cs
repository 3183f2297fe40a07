using System.Numerics;
using RnS.Settings;

namespace RnS.Procedures.Screening;

/// <summary>
/// Hong, Jiang and Zhong's fixed-budget knockout: ⌈log₂k⌉ rounds of pairs, in which the larger mean of that
/// round's replications advances. Round r's share of the budget is proportional to r((φ − 1)/φ)^r.
/// </summary>
internal sealed class FixedBudgetKnockout(Problem problem) : Procedure(problem)
{
    private const double Phi = 3;
    private const string Level = "level";
    private const string Rivals = "rival";
    private const string EarlierCounts = "earlier.n";
    private const string EarlierMeans = "earlier.mean";

    private static readonly Setting Seeding = new(
        "first_stage",
        SettingKind.Integer,
        "Replications of each system by which the draw is seeded; 0 leaves it unseeded."
    )
    {
        Default = "0",
        Min = 0,
        Max = 1e9,
    };

    private readonly int _seeding = problem.Integer(Seeding)!.Value;
    private readonly int _levels = BitOperations.Log2((uint)problem.K - 1) + 1;

    public static ProcedureInfo Info { get; } =
        new(
            "fbkt",
            "Spends a budget on a knockout tournament of pairs.",
            GuaranteeKind.None,
            "nothing, and promises nothing",
            problem => new FixedBudgetKnockout(problem)
        )
        {
            Settings = [Seeding],
            IsFixedBudget = true,
            AllowsCrn = true,
            LeastBudget = problem => (problem.K * problem.Number(Seeding)!.Value) + (2.0 * (problem.K - 1)),
        };

    public override Round? Next(SelectionState state)
    {
        if (state.Rounds == 0 && _seeding > 0)
        {
            return Round.All(Problem.K, _seeding);
        }

        DropLosers(state);
        var alive = Survivors.Of(state);
        if (alive.Count == 1)
        {
            return null;
        }

        var pairs = Pairs(state, alive);
        var left = Problem.Options.Budget!.Value - state.Replications;
        state[Level]++;
        var each = ReplicationsPerPlayer((int)state[Level], left, pairs.Count, alive.Count - pairs.Count);
        var rivals = state.Column(Rivals);
        var counts = state.Column(EarlierCounts);
        var means = state.Column(EarlierMeans);
        List<Order> orders = [];
        foreach (var (system, rival) in pairs.Concat(pairs.Select(pair => (pair.Second, pair.First))))
        {
            rivals[system] = rival + 1;
            counts[system] = state[system].N;
            means[system] = state[system].Mean;

            // The final takes all that is left, with an odd replication going to one side.
            var odd = alive.Count == 2 && orders.Count == 0 ? left % 2 : 0;
            orders.Add(new(system, state[system].N + each + odd));
        }

        return new(orders);
    }

    public override Assessment Assess(SelectionState state) => Survivors.Assessment(state) with { Warnings = [] };

    /// <summary>Drops the loser of each pair that has played. Rivals are stored from 1, so that 0 means none.</summary>
    private static void DropLosers(SelectionState state)
    {
        var rivals = state.Column(Rivals);
        var counts = state.Column(EarlierCounts);
        var means = state.Column(EarlierMeans);
        double MeanInRound(int i) => means[i] + ((state[i].Mean - means[i]) * (state[i].N / (state[i].N - counts[i])));
        for (var i = 0; i < state.Count; i++)
        {
            var j = (int)rivals[i] - 1;
            if (j > i)
            {
                Survivors.Drop(state, MeanInRound(i) >= MeanInRound(j) ? j : i);
                rivals[j] = 0;
                rivals[i] = 0;
            }
        }
    }

    /// <summary>
    /// First against last, by name or by the mean of all replications so far. With an odd number, the first has a bye.
    /// </summary>
    private List<(int First, int Second)> Pairs(SelectionState state, List<int> alive)
    {
        var draw = _seeding > 0 ? [.. alive.OrderByDescending(i => state[i].Mean)] : alive;
        return
        [
            .. Enumerable.Range(0, draw.Count / 2).Select(pair => (draw[(draw.Count % 2) + pair], draw[^(pair + 1)])),
        ];
    }

    /// <summary>
    /// Divides this round's share of the budget that is left. Each player gets at least one replication, and one is
    /// kept for each player of every later pair.
    /// </summary>
    private long ReplicationsPerPlayer(int level, long left, int pairs, int advancing)
    {
        static double Weight(int r) => r * Math.Pow((Phi - 1) / Phi, r);
        var share = Weight(level) / Enumerable.Range(level, _levels - level + 1).Sum(Weight);
        var affordable = left - (2L * (advancing - 1));
        return Math.Max(1, Math.Min((long)(share * left), affordable) / (2L * pairs));
    }
}
