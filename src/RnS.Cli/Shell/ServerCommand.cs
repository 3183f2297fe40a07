using System.CommandLine;
using RnS.Hosting.Client;
using RnS.Storage;

namespace RnS.Cli.Shell;

/// <summary>A command that makes one request of a cluster.</summary>
internal abstract class ServerCommand : CliCommand
{
    private readonly ServerOptions _server;

    protected ServerCommand(string name, string description, bool takesRun = true)
        : base(name, description)
    {
        _server = new(this);
        if (takesRun)
        {
            Arguments.Add(Run);
        }
    }

    protected Argument<string> Run { get; } = new("RUN") { Description = "The run's id, as 'rns runs' lists it." };

    protected abstract Task RequestAsync(IRunService runs, ParseResult parsed, bool json);

    protected sealed override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        using var link = _server.Connect(parsed);
        await RequestAsync(new RemoteRuns(link, interrupt), parsed, json);
        return ExitCode.Done;
    }
}
