using RnS.Settings;

namespace RnS.Procedures.DistributionFree;

/// <summary>
/// Glynn and Juneja's §7: drops a system that trails the leader by 2w_m, until one is left or 2w_m ≤ δ.
/// </summary>
internal sealed class SuccessiveElimination(Problem problem) : Procedure(problem)
{
    private const string Dropped = "dropped";

    private static readonly Setting Estimator = new(
        "estimator",
        SettingKind.Word,
        "With 'moment': whether an output that is too large counts as the cap, or as zero."
    )
    {
        Default = "capped",
        Words = ["capped", "truncated"],
    };

    private static readonly Setting[] MomentSettings =
    [
        MomentBound.OrderSetting with
        {
            Max = 2,
        },
        MomentBound.BoundSetting,
        Estimator,
    ];

    private readonly MomentBound? _moment = MomentBound.Of(problem);
    private readonly bool _truncates = Truncates(problem);
    private readonly EliminationSchedule _schedule = Schedule(problem);

    /// <summary>Each bound concerns one system, so the guarantee holds under common random numbers.</summary>
    public static ProcedureInfo Info { get; } =
        new(
            "successive-elimination",
            "Drops systems as they fall behind, for any distribution with a range or a known bound on a moment.",
            GuaranteeKind.GoodSelection,
            "only that outputs lie in the stated range, or obey the stated moment bound",
            problem => new SuccessiveElimination(problem)
        )
        {
            AllowsCrn = true,
            AllowsNewDelta = true,
            Settings = MomentSettings,
            Refusals = Refusals,
            LeastBudget = problem => (double)problem.K * Schedule(problem).First,
            Forecast = Forecast,
        };

    /// <summary>Hoeffding's radius for a range, and that of Lemma 3 for a moment bound.</summary>
    public static EliminationSchedule Schedule(Problem problem)
    {
        if (MomentBound.Of(problem) is not { Order: var p, Norm: var norm })
        {
            var width = problem.Range!.Value.High - problem.Range.Value.Low;
            return new(problem, width / Math.Sqrt(2), 0.5, width);
        }

        var bias = (1 + p) * (Truncates(problem) ? 1 : Math.Pow(p - 1, p - 1) / Math.Pow(p, p));
        return new(problem, (bias + Math.Sqrt(2) + (1.0 / 3)) * norm, (p - 1) / p, 2 * norm);
    }

    public override OutputAssumption Assumption => OutputAssumption.DistributionFree;

    public override Round? Next(SelectionState state)
    {
        var alive = Alive(state);
        var m = state[alive[0]].N;
        var cutoff = alive.Max(i => state[i].Mean) - (2 * _schedule.Radius(m));
        foreach (var i in alive.Where(i => state[i].Mean < cutoff))
        {
            state.Column(Dropped)[i] = 1;
        }

        alive = Alive(state);
        if (alive.Count == 1 || m >= _schedule.Last)
        {
            return null;
        }

        var target = _schedule.After(m);
        return new(alive.ConvertAll(i => new Order(i, target)));
    }

    /// <summary>The bounds hold at every count, so the gap is certified in mid-round too.</summary>
    public override Assessment Assess(SelectionState state)
    {
        var alive = Alive(state);
        double Bound(int i, int side) => state[i].Mean + (side * _schedule.Radius(state[i].N));

        // At equal counts the means decide, as subtracting a wide radius can round their difference away.
        var leader = alive.MaxBy(i => (Bound(i, -1), state[i].Mean));
        var lower = Bound(leader, -1);
        var assessment = new Assessment([leader])
        {
            CertifiedGap = alive.Max(i => i == leader ? 0 : Bound(i, 1) - lower),
            Open = alive.Count,
            ExpectedReplications =
                state.Replications
                + (alive.Count == 1 ? 0 : alive.Sum(i => (double)Math.Max(0, _schedule.Last - state[i].N))),
            Assumes = _moment is null
                ? "only that outputs lie in the stated range"
                : "only that outputs obey the stated moment bound",
        };
        return _moment?.Qualify(assessment, state, _schedule.Radius) ?? assessment;
    }

    /// <summary>
    /// Replication j, counted from 1, is cut at (Kj/L_j)^(1/p). That depends on no later count, so no sample need be
    /// kept.
    /// </summary>
    public override double Transform(double value, long replication)
    {
        if (_moment is null)
        {
            return value;
        }

        var cap = _moment.Norm * Math.Pow((replication + 1) / _schedule.LogLevel(replication + 1), 1 / _moment.Order);
        if (Math.Abs(value) <= cap)
        {
            return value;
        }

        return _truncates ? 0 : Math.CopySign(cap, value);
    }

    /// <summary>
    /// The radius is far wider than the noise, so a rival is dropped at the first look with 2w below its gap.
    /// </summary>
    private static double Forecast(Problem problem, CostScenario scenario)
    {
        var schedule = Schedule(problem);
        var total = 0.0;
        var n = schedule.First;
        foreach (var rival in scenario.Rivals.Reverse())
        {
            while (n < schedule.Last && 2 * schedule.Radius(n) >= scenario.Best.Mean - rival.Mean)
            {
                n = schedule.After(n);
            }

            total += (double)n * rival.Count;
        }

        return total + n;
    }

    private static bool Truncates(Problem problem) => problem.Text(Estimator) == "truncated";

    private static List<int> Alive(SelectionState state)
    {
        var dropped = state.Columns.GetValueOrDefault(Dropped);
        return [.. Enumerable.Range(0, state.Count).Where(i => dropped is null || dropped[i] == 0)];
    }

    private static IEnumerable<ValidationError> Refusals(Problem problem)
    {
        const string IncompleteMoment =
            "'moment' needs both an 'order' and a 'bound', and 'estimator' needs 'moment'. "
            + "For bounded outputs, set only 'range'.";
        const string NoAssumption =
            "'successive-elimination' needs 'range' or 'moment': "
            + "with nothing known of the tails, no sample size is enough. Use 'race'.";

        var hasMoment = MomentBound.Of(problem) is not null;
        if (!hasMoment && MomentSettings.Any(setting => problem.Options.ProcedureOptions.ContainsKey(setting.Name)))
        {
            return [new("procedure", IncompleteMoment)];
        }

        if (!hasMoment && problem.Range is null)
        {
            return [new("procedure", NoAssumption)];
        }

        return Hoeffding.RefuseIfUnreachable("successive-elimination", Schedule(problem).First);
    }
}
