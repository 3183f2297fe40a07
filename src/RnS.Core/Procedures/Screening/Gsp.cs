using RnS.Procedures.Normal;
using RnS.Settings;
using RnS.Statistics;
using RnS.Statistics.Constants;

namespace RnS.Procedures.Screening;

/// <summary>
/// The good selection procedure of Ni, Ciocan, Henderson and Hunter: a screen after the first stage and after each of
/// r̄ batches, at α/2 in all, then Rinott's second stage at α/2 with the original k. Variances stay those of the
/// first stage.
/// </summary>
internal sealed class Gsp : StagedProcedure
{
    /// <summary>
    /// Any subset of pairs may be screened. Screening only against this many strong systems keeps a round linear in k.
    /// </summary>
    private const int Screeners = 100;

    private static readonly Setting First = FirstStageSetting("50");
    private static readonly Setting Batch = new(
        "batch",
        SettingKind.Integer,
        "Replications between screens, for a system of average spread."
    )
    {
        Default = "100",
        Min = 1,
        Max = 1e9,
    };
    private static readonly Setting Batches = new(
        "batches",
        SettingKind.Integer,
        "The most batches before the final stage."
    )
    {
        Default = "10",
        Min = 1,
        Max = 10_000,
    };

    private readonly int _batch;
    private readonly int _batches;
    private readonly double _boundary;
    private readonly double _h;

    private Gsp(Problem problem)
        : base(problem, problem.Integer(First)!.Value)
    {
        _batch = problem.Integer(Batch)!.Value;
        _batches = problem.Integer(Batches)!.Value;
        _boundary = ChiSquareConstants.GspEta(problem.K, FirstStage, problem.Alpha / 2) * Math.Sqrt(FirstStage - 1);
        _h = ChiSquareConstants.Rinott(problem.K, FirstStage, problem.Alpha / 2);
    }

    public static ProcedureInfo Info { get; } =
        new(
            "gsp",
            "Screens in a few wide batches, then finishes the survivors as rinott does.",
            GuaranteeKind.GoodSelection,
            Assumes,
            problem => new Gsp(problem)
        )
        {
            Settings = [First, Batch, Batches],
            LeastBudget = problem => problem.K * problem.Number(First)!.Value,
            Forecast = (problem, scenario) => new Gsp(problem).Forecast(scenario),
        };

    public override Assessment Assess(SelectionState state) => Survivors.Assessment(state);

    protected override Round? NextStage(int stages, SelectionState state)
    {
        if (stages > _batches)
        {
            return null;
        }

        var counts = FirstCount(state);
        var sds = FirstSd(state);
        var meanSd = Enumerable.Range(0, Problem.K).Average(i => sds[i]);

        // n_i(r) = n₀ + r b_i, with b_i = ⌈βS_i/mean(S)⌉.
        long Count(int i, int r) =>
            Order.Size(counts[i] + (sds[i] == 0 ? 0 : r * Math.Ceiling(_batch * (sds[i] / meanSd))));
        Contender AsContender(int i) =>
            new(i, state[i].Mean, sds[i] * sds[i] / state[i].N, sds[i] * sds[i] / Count(i, _batches));

        Screen(state, [.. Survivors.Of(state).Select(AsContender)]);
        var alive = Survivors.Of(state);
        if (alive.Count == 1)
        {
            return null;
        }

        if (stages < _batches)
        {
            return new([.. alive.Select(i => new Order(i, Count(i, stages + 1)))]);
        }

        return SizeByVariance(state, alive, _h);
    }

    private void Screen(SelectionState state, Contender[] alive)
    {
        var strongest = Ranking.Largest(alive.Length, Screeners, place =>
            alive[place].Mean - (Allowance(alive[place], alive[place]) / 2)
        );
        var screeners = Array.ConvertAll(strongest, place => alive[place]);
        foreach (var i in alive)
        {
            foreach (ref readonly var j in screeners.AsSpan())
            {
                if (j.Mean > i.Mean && j.Mean - i.Mean > Allowance(i, j))
                {
                    Survivors.Drop(state, i.System);
                    break;
                }
            }
        }
    }

    /// <summary>η√(ν τ(r̄))/τ(r), where 1/τ is the variance of the difference of the two means.</summary>
    private double Allowance(in Contender i, in Contender j) =>
        i.FinalVariance + j.FinalVariance > 0
            ? _boundary * (i.Variance + j.Variance) / Math.Sqrt(i.FinalVariance + j.FinalVariance)
            : 0;

    private double Forecast(CostScenario scenario)
    {
        var meanSd = scenario.Groups.Sum(group => group.Count * Math.Sqrt(group.Variance)) / Problem.K;
        var finalStage = new SizeForecast(_h, Problem.Delta, FirstStage);
        return ScreeningCost.Of(scenario, finalStage, _batches, Count, AllowanceAt);

        double Count(SystemGroup group, int r) =>
            FirstStage + (group.Variance > 0 ? r * Math.Ceiling(_batch * Math.Sqrt(group.Variance) / meanSd) : 0);

        double VarianceOfGap(SystemGroup rival, int r) =>
            (rival.Variance / Count(rival, r)) + (scenario.Best.Variance / Count(scenario.Best, r));

        double AllowanceAt(SystemGroup rival, int r)
        {
            var variance = VarianceOfGap(rival, r);
            return variance > 0 ? _boundary * variance / Math.Sqrt(VarianceOfGap(rival, _batches)) : 0;
        }
    }

    /// <summary>A system's mean, with the variance of that mean now and after the last batch.</summary>
    private readonly record struct Contender(int System, double Mean, double Variance, double FinalVariance);
}
