using System.CommandLine;
using RnS.Cli.Shell;

namespace RnS.Cli.Running;

/// <summary>The flags that send <c>run</c> and <c>resume</c> to a cluster.</summary>
internal sealed class RemoteOptions
{
    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "With --server: start the run and return. 'rns resume DIR --server URL' picks it up.",
    };
    private readonly ServerOptions _server;
    private readonly List<Option> _localOnly;

    public RemoteOptions(Command command, params Option[] localOnly)
    {
        _server = new(command, required: false);
        _localOnly = [.. localOnly];
        command.Options.Add(_detach);
    }

    /// <summary>Refuses a flag, beside <c>--server</c>, that has no meaning on a cluster.</summary>
    public void Exclude(Option localOnly) => _localOnly.Add(localOnly);

    /// <exception cref="InvalidInputException">Flags for a cluster are mixed with flags for this machine.</exception>
    public bool IsGiven(ParseResult parsed)
    {
        var isRemote = _server.IsGiven(parsed);
        var forbidden = isRemote ? _localOnly : [_detach];
        var given = forbidden.FindAll(option => parsed.GetResult(option) is { Implicit: false });
        if (given.Count > 0)
        {
            var context = isRemote ? "with --server" : "without --server";
            throw new InvalidInputException(given.ConvertAll(option => $"{option.Name} has no meaning {context}."));
        }

        return isRemote;
    }

    public RemoteRunner Connect(ParseResult parsed) =>
        new(
            _server.Connect(parsed),
            _server.Repeat(parsed),
            parsed.GetValue(_detach),
            parsed.GetValue(CliCommand.JsonOption)
        );
}
