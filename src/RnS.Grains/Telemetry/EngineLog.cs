using Microsoft.Extensions.Logging;
using RnS.Results;

namespace RnS.Grains.Telemetry;

/// <summary>Every message that the grains log.</summary>
internal static partial class EngineLog
{
    /// <summary>The start of an error's message, without the stack traces and tables that Orleans appends.</summary>
    public static string Headline(this Exception error) => error.Message.Split(['\r', '\n', '['])[0].TrimEnd();

    [LoggerMessage(
        LogLevel.Information,
        "Run {Run} is going: {Procedure} on {Systems} systems, from {Replications} replications."
    )]
    public static partial void RunGoing(this ILogger log, string run, string procedure, int systems, long replications);

    [LoggerMessage(
        LogLevel.Information,
        "Run {Run} left this coordinator at {Replications} replications. {State} {Error}"
    )]
    public static partial void RunEnded(
        this ILogger log,
        string run,
        RunState? state,
        long replications,
        string? error
    );

    [LoggerMessage(LogLevel.Error, "Run {Run} cannot go on.")]
    public static partial void RunFaulted(this ILogger log, string run, Exception error);

    [LoggerMessage(LogLevel.Warning, "Run {Run} takes back {Leases} leases from silo {Silo}.")]
    public static partial void LeasesRecalled(this ILogger log, string run, int leases, SiloAddress silo);

    [LoggerMessage(LogLevel.Warning, "Run {Run} cannot reach its store, and will try again: {Cause}")]
    public static partial void StoreAway(this ILogger log, string run, string cause);

    [LoggerMessage(LogLevel.Warning, "This silo cannot work on run {Run}: {Cause}")]
    public static partial void CannotWork(this ILogger log, string run, string cause);

    [LoggerMessage(LogLevel.Warning, "Unfinished runs cannot be woken yet: {Cause}")]
    public static partial void CannotRevive(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "The coordinator of run {Run} did not answer: {Cause}")]
    public static partial void CoordinatorUnreachable(this ILogger log, string run, string cause);

    [LoggerMessage(LogLevel.Debug, "Run {Run} lost a lease: {Cause}")]
    public static partial void LeaseLost(this ILogger log, string run, string cause);
}
