using System.Text.Json;
using Orleans.Concurrency;
using RnS.Results;
using RnS.Storage;

namespace RnS.Hosting.Client;

/// <summary>
/// What Orleans clients call. Each answer is a <see cref="GatewayReply"/> in JSON, so that a client and a silo of
/// different versions still understand each other.
/// </summary>
[Alias("rns.gateway")]
internal interface IGatewayGrain : IGrainWithIntegerKey
{
    [Alias("submit")]
    [ResponseTimeout("00:05:00")]
    Task<string> SubmitAsync(string run, string experiment);

    [Alias("status")]
    Task<string> StatusAsync(string run);

    [Alias("cancel")]
    Task<string> CancelAsync(string run);
}

/// <summary>A status, or the reasons for a refusal.</summary>
internal sealed record GatewayReply(RunStatus? Status, IReadOnlyList<string>? Problems);

[Reentrant]
[StatelessWorker(1)]
internal sealed class GatewayGrain(RunIntake intake, IRunService runs) : Grain, IGatewayGrain
{
    public Task<string> SubmitAsync(string run, string experiment) =>
        ReplyAsync(() => intake.SubmitAsync(run, experiment));

    public Task<string> StatusAsync(string run) => ReplyAsync(() => runs.StatusAsync(RunIds.Check(run)));

    public Task<string> CancelAsync(string run) => ReplyAsync(() => runs.CancelAsync(RunIds.Check(run)));

    private static async Task<string> ReplyAsync(Func<Task<RunStatus>> call)
    {
        GatewayReply reply;
        try
        {
            reply = new(await call(), null);
        }
        catch (InvalidInputException invalid)
        {
            reply = new(null, invalid.Problems);
        }
        catch (Exception error) when (error is RunNotFoundException or RunConflictException)
        {
            reply = new(null, [error.Message]);
        }

        return JsonSerializer.Serialize(reply, Json.Compact);
    }
}
