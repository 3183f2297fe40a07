using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Engine;

/// <summary>
/// Runs the leader's first replications again, to learn whether a user's model is a function of its address. A model
/// that is costs one step. Each further step narrows down why a model is not. All is remembered in the selection's
/// state, so a check resumes from a checkpoint.
/// </summary>
internal sealed class RerunCheck(Study study, SelectionState state, Sampler sampler)
{
    private const int Opening = Summary.OpeningCount;
    private const int OtherSeeds = 3;
    private const int ProbeCount = 2;
    private const int LongerCount = 32;
    private const int ContrastCount = 16;

    /// <summary>The outputs column has this much room for each step.</summary>
    private const int RoomPerStep = LongerCount;

    // The names of what is remembered are stored.
    private const string StepName = "engine.rerun_step";
    private const string SystemName = "engine.rerun_system";
    private const string ContrastName = "engine.rerun_contrast";
    private const string FindingName = "engine.rerun_finding";
    private const string BegunAtName = "engine.rerun_begun_at";
    private const string OutputsName = "engine.rerun_outputs";
    private const string DoneName = "engine.rerun_done";

    /// <summary>The numbers are stored.</summary>
    private enum Step
    {
        Idle = 0,

        /// <summary>The first replications, side by side on the run's own models.</summary>
        Together = 1,

        /// <summary>The same replications, alone.</summary>
        Alone = 2,

        /// <summary>Two of them, alone again. If these differ too, the model draws its own randomness.</summary>
        Probe = 3,

        /// <summary>Two laps of them on one model, which shows what the first lap leaves behind.</summary>
        Laps = 4,

        /// <summary>The two laps again, which shows that their values are no accident.</summary>
        LapsAgain = 5,

        /// <summary>More replications alone, enough to compare their mean with the run's.</summary>
        Longer = 6,

        /// <summary>The worst system alone. Mixed-up outputs move it one way and the leader the other.</summary>
        Contrast = 7,
    }

    public bool IsUnderWay => Current != Step.Idle;

    public bool HasEverBegun => state[BegunAtName] > 0;

    /// <summary>The gravest finding of all checks so far.</summary>
    public RerunFinding Finding => (RerunFinding)state[FindingName];

    /// <summary>The system of the latest check.</summary>
    public int System => (int)state[SystemName];

    /// <summary>The raw output that several different replications all gave in the latest check, if they did.</summary>
    public double? ConstantOutput
    {
        get
        {
            if (IsUnderWay || Finding != RerunFinding.Repeatable)
            {
                return null;
            }

            var outputs = Outputs(Step.Together);
            return outputs.Length > 1 && outputs.Distinct().Count() == 1 ? outputs[0] : null;
        }
    }

    private Step Current => (Step)state[StepName];

    private int ContrastSystem => (int)state[ContrastName];

    private Column OutputsColumn => state.Column(OutputsName, ((int)Step.Contrast + 1) * RoomPerStep);

    /// <summary>Whether each rerun of the current step is done, by its first replication.</summary>
    private Column DoneColumn => state.Column(DoneName, Opening + 1);

    /// <summary>The current step's reruns that are not done. They may run side by side.</summary>
    public List<Rerun> Outstanding() => Reruns(Current).FindAll(rerun => DoneColumn[rerun.First] == 0);

    /// <summary>Begins a check of the leader, unless nothing is new or the guarantee is already void.</summary>
    public void Begin()
    {
        if (state.Replications == state[BegunAtName] || Finding > RerunFinding.NotRepeatable)
        {
            return;
        }

        var leader = study.Procedure.Assess(state).Selected[0];
        if (state[leader].N > 0 && !double.IsNaN(state[leader].OpeningMean))
        {
            state[BegunAtName] = state.Replications;
            state[SystemName] = leader;
            MoveTo(Step.Together);
        }
    }

    /// <summary>Takes the outputs of an outstanding rerun. Too few of them mean that the model failed.</summary>
    public void Record(Rerun rerun, ReadOnlySpan<double> outputs)
    {
        var place = ((int)Current * RoomPerStep) + (rerun.First - Reruns(Current)[0].First);
        for (var i = 0; i < rerun.Length; i++)
        {
            var isUsable = outputs.Length == rerun.Length && sampler.Reject(rerun.System, 0, outputs[i]) is null;
            OutputsColumn[place + i] = isUsable ? outputs[i] : double.NaN;
        }

        DoneColumn[rerun.First] = 1;
        if (Outstanding().Count == 0)
        {
            MoveTo(JudgeStep());
        }
    }

    private List<Rerun> Reruns(Step step) =>
        step switch
        {
            // A random model would repeat its first replication too, so other seeds test the claim.
            Step.Together when study.Model.IsDeterministic => OneByOne(first: 1, OtherSeeds),
            Step.Together => OneByOne(first: 0, (int)Math.Min(Opening, state[System].N)),
            Step.Alone => [new(System, 0, Opening, IsAlone: true)],
            Step.Probe => [new(System, 0, ProbeCount, IsAlone: true)],
            Step.Laps or Step.LapsAgain => [new(System, 0, Opening, Laps: 2, IsAlone: true)],
            Step.Longer => [new(System, Opening, LongerCount, IsAlone: true)],
            Step.Contrast => [new(ContrastSystem, 0, ContrastCount, IsAlone: true)],
            _ => [],
        };

    private List<Rerun> OneByOne(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(replication => new Rerun(System, replication, Count: 1))];

    private double[] Outputs(Step step) =>
        OutputsColumn.Span.Slice((int)step * RoomPerStep, Reruns(step).Sum(rerun => rerun.Length)).ToArray();

    /// <summary>A step's outputs as they would have been summarised. It is not for the steps with laps.</summary>
    private double[] Values(Step step)
    {
        var first = Reruns(step)[0].First;
        return [.. Outputs(step).Select((output, i) => sampler.Orient(output, first + i))];
    }

    private void MoveTo(Step step)
    {
        state[StepName] = (double)step;
        for (var i = 0; i < DoneColumn.Length; i++)
        {
            DoneColumn[i] = 0;
        }
    }

    private void Note(RerunFinding finding) => state[FindingName] = Math.Max(state[FindingName], (double)finding);

    private Step Conclude(RerunFinding finding)
    {
        Note(finding);
        return Step.Idle;
    }

    /// <summary>Judges the step that has just ended, and returns the next.</summary>
    private Step JudgeStep()
    {
        if (Outputs(Current).Any(double.IsNaN))
        {
            return Conclude(RerunFinding.Failed);
        }

        return Current switch
        {
            Step.Together => JudgeTogether(),
            Step.Alone => Step.Probe,
            Step.Probe => JudgeProbe(),
            Step.Laps => Step.LapsAgain,
            Step.LapsAgain => JudgeLaps(),
            Step.Longer => JudgeLonger(),
            _ => JudgeContrast(),
        };
    }

    private Step JudgeTogether()
    {
        var values = Values(Step.Together);
        var run = state[System];
        if (study.Model.IsDeterministic)
        {
            var isSame = values.All(value => RerunComparisons.AreEqual(value, run.Mean));
            return Conclude(isSame ? RerunFinding.Repeatable : RerunFinding.NotDeterministic);
        }

        if (RerunComparisons.AreEqual(Summary.Of(values).Mean, run.OpeningMean, run.Sd))
        {
            return Conclude(RerunFinding.Repeatable);
        }

        // This much is known even if the run is stopped before the cause is.
        Note(RerunFinding.NotRepeatable);
        return Step.Alone;
    }

    private Step JudgeProbe() =>
        RerunComparisons.AreEqual(Outputs(Step.Probe), Outputs(Step.Alone)[..ProbeCount]) ? Step.Laps : ScreenShift();

    private Step JudgeLaps()
    {
        var laps = Outputs(Step.Laps);
        if (!RerunComparisons.AgreeBeyondChance(laps, Outputs(Step.LapsAgain)))
        {
            return ScreenShift();
        }

        var firstLap = laps[..Opening];
        var spread = Summary.Of(laps).Sd;
        if (firstLap.Zip(laps[Opening..]).Any(pair => RerunComparisons.DifferClearly(pair.First, pair.Second, spread)))
        {
            return Conclude(RerunFinding.CarriesState);
        }

        // The outputs may have been disturbed in the run itself, or when they were rerun side by side.
        var run = state[System];
        var together = Values(Step.Together);
        var alone = Summary.Of(Values(Step.Alone).AsSpan(0, together.Length)).Mean;
        var isDisturbed =
            RerunComparisons.DifferClearly(alone, run.OpeningMean, run.Sd)
            || RerunComparisons.DifferClearly(alone, Summary.Of(together).Mean, run.Sd);
        return Conclude(isDisturbed ? RerunFinding.Disturbed : RerunFinding.NotRepeatable);
    }

    /// <summary>Spends more replications on a model that does not repeat itself only if its mean looks moved.</summary>
    private Step ScreenShift()
    {
        var shift = new RerunShift(state[System], Values(Step.Alone), study.Options.Delta);
        var isWorthTesting = shift.IsSuspect && sampler.TreatsAlike(state[System]);
        return isWorthTesting ? Step.Longer : Conclude(RerunFinding.NotRepeatable);
    }

    private Step JudgeLonger()
    {
        var shift = LeaderShift();
        if (!shift.IsProved(state.Count))
        {
            return Conclude(RerunFinding.NotRepeatable);
        }

        if (shift.IsFar)
        {
            return Conclude(RerunFinding.Shifted);
        }

        var others = Enumerable.Range(0, state.Count).Where(i => i != System && state[i].N > 0).ToList();
        if (others.Count == 0)
        {
            return Conclude(RerunFinding.NotRepeatable);
        }

        state[ContrastName] = others.MinBy(i => state[i].Mean);
        return Step.Contrast;
    }

    private Step JudgeContrast()
    {
        var contrast = new RerunShift(state[ContrastSystem], Values(Step.Contrast), study.Options.Delta);
        return Conclude(contrast.Opposes(LeaderShift()) ? RerunFinding.Shifted : RerunFinding.NotRepeatable);
    }

    private RerunShift LeaderShift() =>
        new(state[System], [.. Values(Step.Alone), .. Values(Step.Longer)], study.Options.Delta);
}
