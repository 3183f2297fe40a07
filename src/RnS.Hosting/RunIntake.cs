using System.Text.Json;
using RnS.Experiments.Files;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting;

/// <summary>
/// The one way in for experiment text that comes over the network, by HTTP or from an Orleans client.
/// </summary>
internal sealed class RunIntake(IRunService runs, IRunStore store, ModelPolicy policy)
{
    /// <summary>
    /// Millions of systems take seconds and gigabytes to read, so only a few are read at once in a process.
    /// </summary>
    private static readonly SemaphoreSlim Readers = new(2);

    public async Task<RunStatus> SubmitAsync(string run, string text)
    {
        RunIds.Check(run);
        var experiment = await ParseAsync(text);
        try
        {
            return await runs.SubmitAsync(run, experiment);
        }
        catch (RunConflictException)
        {
            // Text with no seed draws a new one at each reading. Sent again, it means the seed that it got the first
            // time.
            var reread = await ParseAsync(text);
            if (reread.Study.Options.Seed == experiment.Study.Options.Seed)
            {
                throw;
            }

            var stored = await store.ReadAsync(run, RunDocuments.Experiment);
            if (stored is null)
            {
                throw;
            }

            using var first = JsonDocument.Parse(stored);
            var firstSeed = first.RootElement.GetProperty("seed").GetInt64();
            return await runs.SubmitAsync(run, await ParseAsync(text, new() { Seed = firstSeed }));
        }
    }

    private async Task<Experiment> ParseAsync(string text, Overrides? overrides = null)
    {
        await Readers.WaitAsync();
        try
        {
            // On the shared pool, long work would delay the answers to the other silos' probes.
            return await Task.Factory.StartNew(
                () => ExperimentReader.Parse(text, "experiment", policy with { IsTrusted = false }, overrides),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        finally
        {
            Readers.Release();
        }
    }
}
