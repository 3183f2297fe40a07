using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using RnS.Experiments.Files;
using RnS.Storage;

namespace RnS.Grains.Loading;

/// <summary>
/// Lets a silo's client, coordinator and worker share one parsed experiment for as long as any of them holds it.
/// </summary>
internal sealed class ExperimentCache(IRunStore store, ModelPolicy policy)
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
            if (changes is null && FindReusable(resolved) is { } kept)
            {
                return kept;
            }

            return Keep(ExperimentReader.Parse(resolved, RunDocuments.Experiment, policy, changes));
        });

    /// <summary>A run's stored experiment, as text.</summary>
    public async Task<string> ReadAsync(string run)
    {
        var stored = await store.ReadAsync(run, RunDocuments.Experiment);
        if (stored is null)
        {
            throw new RunNotFoundException(run);
        }

        return Encoding.UTF8.GetString(stored);
    }

    /// <summary>A run's stored experiment, if this silo has the very model that the run began with.</summary>
    public async Task<(Experiment Experiment, RunFingerprint Fingerprint)> LoadAsync(string run)
    {
        var experiment = await ParseAsync(await ReadAsync(run));
        return (experiment, await CheckFingerprintAsync(run, experiment));
    }

    /// <summary>Returns the run's stored fingerprint, which the experiment matches.</summary>
    /// <exception cref="InvalidInputException">
    /// The experiment or its model has changed in a way that would void the guarantee.
    /// </exception>
    public async Task<RunFingerprint> CheckFingerprintAsync(string run, Experiment experiment)
    {
        var stored = await store.ReadAsync(run, RunDocuments.Model);
        if (stored is null)
        {
            throw new InvalidInputException(
                $"{RunDocuments.Model} is missing, so there is no telling whether the model has changed."
            );
        }

        var fingerprint = RunFingerprint.Read(stored);
        await Task.Run(() => fingerprint.Check(experiment));
        return fingerprint;
    }

    private Experiment? FindReusable(string resolved)
    {
        var key = KeyOf(resolved);
        lock (_parsed)
        {
            if (!_parsed.TryGetValue(key, out var reference) || !reference.TryGetTarget(out var kept))
            {
                return null;
            }

            // An installed model is opened afresh, since the operator may have replaced its files.
            return policy.IsTrusted || !kept.Study.Model.IsExternal ? kept : null;
        }
    }

    private static string KeyOf(string resolved) =>
        Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(resolved.AsSpan())));
}
