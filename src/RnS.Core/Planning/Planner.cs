using RnS.Engine;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Procedures.DistributionFree;
using RnS.Procedures.Normal;
using RnS.Procedures.Regimes;
using static System.FormattableString;

namespace RnS.Planning;

/// <summary>Predicts what each procedure would cost on a study, and says why the others do not suit it.</summary>
internal static class Planner
{
    /// <summary>Below this many replications, a pilot's variances are themselves rough.</summary>
    private const int SmallPilot = 200;

    /// <summary>
    /// From this many systems for each one sampled, the true best is likely to be far ahead of the sample's.
    /// </summary>
    private const int ThinSample = 50;

    /// <summary>
    /// <paramref name="pilot"/> is the most replications to spend, or null for the default and its time limit.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// There is nothing to select, or the pilot's size is out of range.
    /// </exception>
    /// <exception cref="ModelFailedException">A replication of the pilot failed.</exception>
    public static CostPlan Plan(Study study, int workers, int? pilot = null, CancellationToken cancellation = default)
    {
        Check(study, pilot);
        var options = study.Options;
        var laws = study.Systems.Select(study.Model.Law).ToArray();
        var problem = study.Problem with { Law = i => laws[i] };
        var (sample, pilotCost) = Pilot.Run(study, pilot, cancellation);
        var hasLaws = options.Measure.IsMean && !laws.Contains(null);
        var known = hasLaws
            ? laws.Select(law => OrientedLaw.Of(problem, law!)).Select(law => (law.Mean, law.Variance)).ToArray()
            : [];
        var isKnown = hasLaws && known.All(system => double.IsFinite(system.Mean) && double.IsFinite(system.Variance));
        var moments = isKnown ? known : sample.Estimates();
        var scenario = CostScenario.Of(moments, problem.K, problem.Top, sample.PairingFactor(), sample.State);

        List<ProcedureCost> costs = [];
        List<Unsuitable> unsuitable = [];
        foreach (var info in ProcedureCatalog.All)
        {
            cancellation.ThrowIfCancellationRequested();
            var posed = ProblemFor(problem, info);
            var reasons = ProblemChecks.Find(posed).ConvertAll(error => error.Message);
            if (reasons.Count > 0)
            {
                unsuitable.Add(new(info.Name, reasons));
            }
            else if (info.ExpectedReplications(posed, scenario) is { } replications)
            {
                var ifTied = Math.Max(replications, info.ExpectedReplications(posed, scenario.Tied())!.Value);
                var seconds = replications * pilotCost.SecondsPerReplication / workers;
                costs.Add(new(info.Name, info.Kind, Math.Round(replications), Math.Round(ifTied), seconds));
            }
            else
            {
                var reason = $"'{info.Name}' has no guarantee, and its cost is too erratic to predict. Use 'race'.";
                unsuitable.Add(new(info.Name, [reason]));
            }
        }

        return new()
        {
            Systems = problem.K,
            Delta = options.Delta,
            Confidence = options.Confidence,
            Budget = options.Budget,
            Seed = options.Seed!.Value,
            Procedure = study.Info.Name,
            Workers = workers,
            Basis = isKnown ? PlanBasis.KnownParameters : PlanBasis.Pilot,
            Pilot = pilotCost,
            Procedures =
            [
                .. costs.OrderBy(each => each.Guarantee == GuaranteeKind.None).ThenBy(each => each.Replications),
            ],
            Unsuitable = unsuitable,
            Asymptotic =
                options is { Delta: not null, Measure.IsMean: true } && problem.K > 2
                    ? Asymptotic(problem, scenario)
                    : null,
            EliminationBound = costs.Exists(each => each.Procedure == SuccessiveElimination.Info.Name)
                ? BoundOnElimination(ProblemFor(problem, SuccessiveElimination.Info), scenario)
                : null,
            Warnings = [.. Warnings(study, costs, isKnown ? null : sample, hasLaws && !isKnown)],
        };
    }

    private static void Check(Study study, int? pilot)
    {
        if (pilot is < Pilot.LeastReplications or > Pilot.MostReplications)
        {
            throw new InvalidInputException(
                Invariant($"A pilot takes from {Pilot.LeastReplications} to ")
                    + Invariant($"{Pilot.MostReplications:N0} replications, not {pilot:N0}.")
            );
        }

        if (study.Problem.Top == study.Problem.K)
        {
            throw new InvalidInputException(
                "There is nothing to plan: every system would be selected, after a few replications each."
            );
        }
    }

    /// <summary>
    /// The problem as it is put to a procedure. The study's own procedure keeps its options. Any other takes its
    /// defaults, but keeps the moment bound, which is a fact about the model.
    /// </summary>
    private static Problem ProblemFor(Problem problem, ProcedureInfo info)
    {
        var kept = problem.Options.ProcedureOptions.Where(option =>
            info.Name == problem.Options.Procedure
            || (
                option.Key.StartsWith("moment.", StringComparison.Ordinal)
                && info.Settings.Any(setting => setting.Name == option.Key)
            )
        );
        return problem with
        {
            Options = problem.Options with { Procedure = info.Name, ProcedureOptions = kept.ToDictionary() },
        };
    }

    private static AsymptoticSizes Asymptotic(Problem problem, CostScenario scenario)
    {
        double Total(double h) =>
            scenario.Groups.Sum(group =>
                (double)group.Count * Order.Size(Math.Pow(h * Math.Sqrt(group.Variance) / problem.Delta, 2))
            );
        var k = problem.K;
        var sizes = new AsymptoticSizes(Total(Asymptotics.Bechhofer(k, problem.Top)));
        if (problem.Top > 1)
        {
            return sizes;
        }

        var confidence = problem.Options.Confidence;
        var twoStage = problem.Options.Procedure == DudewiczDalal.Info.Name ? DudewiczDalal.Info : Rinott.Info;
        var first = AutoFirstStage.Of(ProblemFor(problem, twoStage));
        return sizes with
        {
            FirstStage = first,
            DudewiczDalal = Total(Asymptotics.DudewiczDalal(k, first, confidence)),
            Rinott = Total(Asymptotics.Rinott(k, first, confidence)),
            RelativeEfficiency = Asymptotics.RelativeEfficiency(first),
            DudewiczDalalKnownVariances = Total(Asymptotics.WithKnownVariances(k).DudewiczDalal),
            RinottKnownVariances = Total(Asymptotics.WithKnownVariances(k).Rinott),
            BestFirstStage = Asymptotics.BestFirstStage(k, confidence),
            AtBestFirstStage = Total(Asymptotics.AtBestFirstStage(k)),
        };
    }

    private static EliminationBound BoundOnElimination(Problem problem, CostScenario scenario)
    {
        var schedule = SuccessiveElimination.Schedule(problem);
        var gaps = scenario.Rivals.SelectMany(group =>
            Enumerable.Repeat(Math.Max(0, scenario.Best.Mean - group.Mean), group.Count)
        );
        var leadingTerm = schedule.LeadingTerm(gaps);
        return new(
            Math.Ceiling(schedule.ExpectedReplicationsBound(gaps)),
            double.IsFinite(leadingTerm) ? Math.Round(leadingTerm) : null
        );
    }

    private static IEnumerable<string> Warnings(
        Study study,
        List<ProcedureCost> costs,
        PilotSample? sample,
        bool hasHeavyTails
    )
    {
        if (costs.Find(each => each.Procedure == study.Info.Name) is { } own && own.Replications > study.Options.Budget)
        {
            yield return Invariant($"The budget of {study.Options.Budget:N0} would probably stop ")
                + Invariant($"'{own.Procedure}' before it reaches its guarantee.");
        }

        if (costs.Exists(each => each.Procedure == study.Info.Name && each.Replications >= Order.Unbounded))
        {
            yield return "A system would need more replications than can be counted, "
                + "so the largest figures are only lower limits. Raise 'delta'.";
        }

        if (hasHeavyTails)
        {
            yield return "Some outputs have no finite variance. "
                + "Only procedures with a 'moment' bound hold for them, and other predictions may be far off.";
        }

        if (sample is null || study.Options.Delta is null)
        {
            yield break;
        }

        if (Enumerable.Range(0, sample.Count).All(i => sample.State[i].M2 == 0))
        {
            yield return "No output varied in the pilot. If rare events matter, the cost may be far higher.";
        }
        else if (sample.State.Replications < SmallPilot)
        {
            yield return "The pilot was very small, so these figures may be out by a large factor either way. "
                + "Give it more with --pilot.";
        }
        else if (study.Problem.K / sample.Count >= ThinSample)
        {
            var systemsPerSampled = study.Problem.K / sample.Count;
            yield return Invariant($"The pilot saw one system in {systemsPerSampled:N0}, ")
                + "so its best counts as that many tied systems. "
                + "Procedures that drop systems may cost ten times less than predicted. "
                + "A larger --pilot sees more of them.";
        }
    }
}
