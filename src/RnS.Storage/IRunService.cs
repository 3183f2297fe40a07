using RnS.Experiments.Files;
using RnS.Results;

namespace RnS.Storage;

/// <summary>
/// What can be done with runs, wherever they live. Every call is safe to repeat. Bad input throws
/// <see cref="InvalidInputException"/>, and an unknown run <see cref="RunNotFoundException"/>.
/// </summary>
internal interface IRunService
{
    /// <summary>Starts a run, or finds it if this very experiment was already submitted under the id.</summary>
    /// <exception cref="RunConflictException">The id belongs to another experiment.</exception>
    Task<RunStatus> SubmitAsync(string run, Experiment experiment);

    /// <summary>Every run, without history, effort or result.</summary>
    Task<IReadOnlyList<RunStatus>> ListAsync();

    Task<RunStatus> StatusAsync(string run);

    /// <summary>Yields the status a few times a second, and ends with the first one that is not running.</summary>
    IAsyncEnumerable<RunStatus> WatchAsync(string run, CancellationToken cancellation);

    /// <summary>Asks a run to stop cleanly. It stays resumable.</summary>
    Task<RunStatus> CancelAsync(string run);

    /// <summary>Continues a run. Changes that would void its guarantee are refused by name.</summary>
    Task<RunStatus> ResumeAsync(string run, Overrides changes);

    /// <exception cref="RunConflictException">It is still running.</exception>
    Task DeleteAsync(string run);
}

internal sealed class RunNotFoundException(string run) : Exception($"There is no run '{run}'.");

internal sealed class RunConflictException(string message) : Exception(message);
