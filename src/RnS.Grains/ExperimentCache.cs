using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using RnS.Experiments.Files;
using RnS.Storage;

namespace RnS.Grains;

/// <summary>Lets a silo's client, coordinator and worker share one parsed experiment for as long as any of them holds it.</summary>
internal sealed class ExperimentCache(IRunStore store, EngineOptions options)
{
    private readonly Dictionary<string, WeakReference<Experiment>> _parsed = [];

    public Experiment Keep(Experiment experiment)
    {
        lock (_parsed)
        {
            foreach (var (key, _) in _parsed.Where(entry => !entry.Value.TryGetTarget(out _)).ToList())
            {
                _parsed.Remove(key);
            }

            _parsed[KeyOf(experiment.Resolved)] = new(experiment);
        }

        return experiment;
    }

    public Task<Experiment> ParseAsync(string resolved, Overrides? changes = null) =>
        Task.Run(() =>
        {
            Experiment? kept = null;
            lock (_parsed)
            {
                _parsed.GetValueOrDefault(KeyOf(resolved))?.TryGetTarget(out kept);
            }

            // An installed model is opened afresh, since the operator may have replaced its files.
            return changes is null && kept is not null && (options.Policy.IsTrusted || !kept.Study.Model.IsExternal)
                ? kept
                : Keep(ExperimentReader.Parse(resolved, RunDocuments.Experiment, options.Policy, changes));
        });

    public async Task<string> ReadAsync(string run) =>
        Encoding.UTF8.GetString(
            await store.ReadAsync(run, RunDocuments.Experiment) ?? throw new RunNotFoundException(run)
        );

    /// <summary>A run's stored experiment, if this silo has the very model that the run began with.</summary>
    public async Task<Experiment> LoadAsync(string run)
    {
        var experiment = await ParseAsync(await ReadAsync(run));
        await CheckSealAsync(run, experiment);
        return experiment;
    }

    /// <exception cref="InvalidInputException">The experiment or its model has changed in a way that would void the guarantee.</exception>
    public async Task CheckSealAsync(string run, Experiment experiment)
    {
        var seal = RunFingerprint.Read(
            await store.ReadAsync(run, RunDocuments.Model)
                ?? throw new InvalidInputException(
                    $"{RunDocuments.Model} is missing, so there is no telling whether the model has changed."
                )
        );
        await Task.Run(() => seal.Check(experiment));
    }

    private static string KeyOf(string resolved) =>
        Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(resolved.AsSpan())));
}
