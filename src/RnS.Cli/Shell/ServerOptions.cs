using System.CommandLine;
using RnS.Hosting.Client;
using RnS.Hosting.Tls;

namespace RnS.Cli.Shell;

/// <summary>The flags of the commands that talk to a cluster.</summary>
internal sealed class ServerOptions
{
    public const int DefaultPort = 8080;

    private readonly Option<string> _server = new("--server")
    {
        Description = "A silo's URL, or several separated by commas. The token is read from RNS_TOKEN.",
        HelpName = "URL",
    };
    private readonly Option<string> _authority = new("--tls-ca")
    {
        Description = "A PEM file of the authority to trust for an https server.",
        HelpName = "FILE",
    };

    public ServerOptions(Command command, bool required = true)
    {
        _server.Required = required;
        command.Options.Add(_server);
        command.Options.Add(_authority);
    }

    /// <summary>A new flag for a port to listen on.</summary>
    public static Option<int> Port(string name, int port, string description)
    {
        var option = new Option<int>(name)
        {
            Description = $"{description} 0 picks a free one.",
            DefaultValueFactory = _ => port,
            HelpName = "PORT",
        };
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [var token]
                && int.TryParse(token.Value, out var given)
                && given is < 0 or > ushort.MaxValue
            )
            {
                result.AddError($"{name} must be from 0 to 65535, not {given}.");
            }
        });
        return option;
    }

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(_server) is not null;

    /// <summary>The flags again, for a command that the user is told to run next.</summary>
    public string Repeat(ParseResult parsed) =>
        $" --server {parsed.GetValue(_server)}" + (parsed.GetValue(_authority) is { } path ? $" --tls-ca {path}" : "");

    public ServerLink Connect(ParseResult parsed)
    {
        var token = Secrets.Token;
        var authority = parsed.GetValue(_authority) is { } path ? new TlsAuthority(path) : null;
        return new(parsed.GetValue(_server)!, token, authority) { Notify = Terminal.Note };
    }
}
