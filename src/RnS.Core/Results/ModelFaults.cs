using RnS.Engine;
using RnS.Statistics;

namespace RnS.Results;

/// <summary>
/// Finds the ways in which a user's model breaks what every procedure assumes: that replications are independent draws
/// of one system's output. Each message gives the evidence, the likely cause and the cure.
/// </summary>
internal static class ModelFaults
{
    private const string SeedCure = "Seed the model anew in each replication, with the seed that RnS passes to it.";

    private const string FilesCure =
        "Give each replication a scratch folder with 'model.templates' or 'model.read', or run with --workers 1.";

    /// <summary>Why the model earns no guarantee, in whole sentences; null if nothing says so.</summary>
    public static string? Find(Selection selection, int pick)
    {
        if (!selection.Study.Model.IsExternal)
        {
            return null;
        }

        if (selection.Study.Model.IsDeterministic)
        {
            return OfReruns(selection);
        }

        // A shift says the least about its cause, so dependence is reported ahead of it.
        var isCauseKnown = selection.Reruns.Finding > RerunFinding.Shifted;
        var ofSummaries = isCauseKnown ? null : OfFixedSeed(selection, pick) ?? OfDependence(selection, pick);
        return ofSummaries ?? OfReruns(selection);
    }

    private static string? OfFixedSeed(Selection selection, int pick)
    {
        var hasOtherValues = false;
        foreach (ref readonly var summary in selection.State.Summaries)
        {
            if (summary.M2 > 0)
            {
                return null;
            }

            hasOtherValues |= summary.Traits.HasFlag(Traits.Other);
        }

        // Outputs of 0 and 1 may honestly not have varied yet, and so may counts that a probability is taken of.
        if (selection.Study.Options.Measure.IsProbability)
        {
            hasOtherValues = selection.Reruns.ConstantOutput is { } output && !double.IsInteger(output);
        }

        if (!hasOtherValues || selection.State[pick].N < 2)
        {
            return null;
        }

        return "Every replication of a system gave the same value, so the model probably uses a fixed seed, or one "
            + $"from the clock. {SeedCure} If it has no randomness, set 'deterministic: true' in 'model'. "
            + "If it varies only through a rare event, it needs more replications: set 'rare' in 'race'.";
    }

    private static string? OfDependence(Selection selection, int pick)
    {
        var samples = new List<Summary>();
        foreach (ref readonly var summary in selection.State.Summaries)
        {
            if (summary.M2 > 0 && selection.Sampler.TreatsAlike(summary))
            {
                samples.Add(summary);
            }
        }

        // A model that repeats itself may seed from the index alone, which gives all systems the same noise.
        var areIndependent =
            selection.Reruns.Finding >= RerunFinding.NotRepeatable && !selection.Study.Options.CommonRandomNumbers;
        var ofPick = selection.Sampler.TreatsAlike(selection.State[pick]) ? selection.State[pick] : default;
        if (!SerialDependence.IsShown(ofPick, samples, areIndependent))
        {
            return null;
        }

        const string Evidence = "The replications are not independent: ";
        var areMostlyRepeats = 2 * samples.Sum(sample => sample.Repeats) > samples.Sum(sample => sample.N);
        if (areMostlyRepeats)
        {
            return $"{Evidence}most gave the same value as the one before, as when a model takes its seed from the "
                + $"clock or keeps state between replications. {SeedCure}";
        }

        return $"{Evidence}each value depends on the one before. The model probably carries state from one replication "
            + "to the next, takes its seed from the clock, or measures something that drifts. Reset it in each "
            + $"replication, and use the seed that RnS passes to it. Shared files can do this too. {FilesCure}";
    }

    private static string? OfReruns(Selection selection)
    {
        var name = selection.Study.Systems[selection.Reruns.System].Name;
        return selection.Reruns.Finding switch
        {
            RerunFinding.NotDeterministic =>
                $"The model is declared deterministic, but '{name}' gave another value when it was run again. "
                    + "Remove 'deterministic', and start a new run.",
            RerunFinding.CarriesState =>
                $"The replications are not independent: those of '{name}' give other values once the model has run "
                    + "before. It carries state from one to the next, such as a queue that is not emptied or a "
                    + $"generator that is seeded only once. Reset that state. {SeedCure}",
            RerunFinding.Disturbed =>
                $"Replications of '{name}' repeat exactly when run alone, but gave other values in this run. The "
                    + $"likely cause is shared files, which workers overwrite for each other. {FilesCure} "
                    + "If it happens with one worker too, the model carries state from one system to the next.",
            RerunFinding.Shifted =>
                $"Run alone, '{name}' gives values unlike those that it gave in this run. The likely cause is shared "
                    + $"files, or workers that slow each other down. {FilesCure} "
                    + "If it happens with one worker too, the model drifts or carries state between replications.",
            _ => null,
        };
    }
}
