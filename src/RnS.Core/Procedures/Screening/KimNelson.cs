using RnS.Procedures.Normal;
using RnS.Settings;

namespace RnS.Procedures.Screening;

/// <summary>
/// Kim and Nelson's elimination, as one match of all systems at α (kn), or as Zhong and Hong's knockout tournament
/// (kt): level r plays matches at α/2^r on fresh replications, and their winners advance. A level's matches run side
/// by side.
/// </summary>
internal sealed class KimNelson : Procedure
{
    private const string Assumes = "normally distributed outputs";
    private const string Level = "level";
    private const string Count = "count";
    private const string Starts = "start";

    private static readonly Setting First = StagedProcedure.FirstStageSetting("20");
    private static readonly Setting GroupSize = new("group_size", SettingKind.Integer, "The most systems in one match.")
    {
        Default = "20",
        Min = 2,
        Max = 200,
    };
    private static readonly Setting Growth = new(
        "growth",
        SettingKind.Number,
        "The share by which samples grow between checks; 0 checks after every replication."
    )
    {
        Default = "0.1",
        Min = 0,
        Max = 1,
    };

    private readonly int _firstStage;
    private readonly int _groupSize;
    private readonly double _growth;
    private readonly double _alphaRatio;

    private KimNelson(Problem problem, int groupSize, double alphaRatio)
        : base(problem)
    {
        _firstStage = problem.Integer(First)!.Value;
        _growth = problem.Number(Growth)!.Value;
        _groupSize = groupSize;
        _alphaRatio = alphaRatio;
    }

    public static ProcedureInfo Kn { get; } =
        new(
            "kn",
            "Drops systems one by one as paired differences decide against them.",
            GuaranteeKind.CorrectSelection,
            Assumes,
            OneMatch
        )
        {
            Settings = [First, Growth],
            AllowsCrn = true,

            // It keeps a variance for every pair, which takes 100 MB at this limit.
            MaxSystems = 5_000,
            LeastBudget = problem => problem.K * problem.Number(First)!.Value,
            Forecast = (problem, scenario) => MatchCost.OfMatch(scenario, problem.K, OneMatch(problem).RuleAt(1)),
        };

    public static ProcedureInfo Kt { get; } =
        Kn with
        {
            Name = "kt",
            Description = "A knockout tournament whose matches are played by kn.",
            Create = Tournament,
            Forecast = (problem, scenario) =>
                MatchCost.OfTournament(scenario, problem.Integer(GroupSize)!.Value, Tournament(problem).RuleAt),
            Settings = [First, Growth, GroupSize],

            // The coordinator keeps every replication, a hundred or more for each system.
            MaxSystems = 250_000,
        };

    public override SampleStorage Samples => SampleStorage.Coordinator;

    public override OutputAssumption Assumption => OutputAssumption.Normal;

    public override Round? Next(SelectionState state)
    {
        var level = (int)state[Level];
        var count = (long)state[Count];
        if (level > 0)
        {
            var constantAfter = FlatOutputs.ConstantAfter(Problem, state);
            var undecided = Matches(state, level).Where(match => match.IsOpen).ToList();
            undecided.ForEach(match => match.Check((int)count, constantAfter));
            if (undecided.Exists(match => match.IsOpen))
            {
                // Checks at counts that are fixed in advance can only lower the chance of error (Jennison, Johnstone
                // and Turnbull).
                return Orders(state, undecided, count + Math.Max(1, Order.Size(_growth * count)));
            }

            if (Survivors.Of(state).Count == 1)
            {
                return null;
            }
        }

        level++;
        state[Level] = level;
        var matches = Matches(state, level);
        var starts = state.Column(Starts);
        foreach (var match in matches)
        {
            // Common random numbers pair replications by index, so a match starts past every index that any of its
            // systems has used.
            var latest = match.Alive.Max(i => state[i].N);
            foreach (var i in match.Alive)
            {
                starts[i] = Problem.Options.CommonRandomNumbers ? latest : state[i].N;
            }
        }

        return Orders(state, matches, _firstStage);
    }

    public override Assessment Assess(SelectionState state) => Survivors.Assessment(state);

    private static KimNelson OneMatch(Problem problem) => new(problem, problem.K, alphaRatio: 1);

    private static KimNelson Tournament(Problem problem) =>
        new(problem, problem.Integer(GroupSize)!.Value, alphaRatio: 0.5);

    private static Round Orders(SelectionState state, IEnumerable<Match> matches, long count)
    {
        state[Count] = count;
        var starts = state.Column(Starts);
        return new([
            .. matches
                .Where(match => match.IsOpen)
                .SelectMany(match => match.Alive)
                .Order()
                .Select(i => new Order(i, (long)starts[i] + count)),
        ]);
    }

    private MatchRule RuleAt(int level) =>
        new(level, _firstStage, Problem.Alpha * Math.Pow(_alphaRatio, level), Problem.Delta);

    private Match[] Matches(SelectionState state, int level)
    {
        var current = state.Cache(() => new LevelMatches());
        if (current.Level != level)
        {
            var rule = RuleAt(level);
            current.Level = level;
            var groups = Survivors.Entrants(state, level).GroupBy(i => MatchOf(i, level));
            current.Matches = [.. groups.Select(group => new Match([.. group], rule, state, state.Column(Starts)))];
        }

        return current.Matches;
    }

    /// <summary>
    /// Assigns systems, and then each level's winners, to the matches in rotation. That separates neighbouring names,
    /// which tend to be close rivals and so are costly to tell apart.
    /// </summary>
    private int MatchOf(int system, int level)
    {
        var place = system;
        var matches = Problem.K;
        for (var r = 0; r < level; r++)
        {
            matches = (matches + _groupSize - 1) / _groupSize;
            place %= matches;
        }

        return place;
    }

    /// <summary>The matches of the current level, kept between rounds to save rebuilding them.</summary>
    private sealed class LevelMatches
    {
        public int Level { get; set; }

        public Match[] Matches { get; set; } = [];
    }
}
