using System.Net;
using RnS.Cli.Shell;
using RnS.Hosting.Dashboard;
using RnS.Hosting.Http;

namespace RnS.Cli.Running;

/// <summary>The page of an embedded run, on a free loopback port. It can only read.</summary>
internal sealed class LivePage(WebServer server, Audience audience) : IAsyncDisposable
{
    private static readonly TimeSpan ForAnOpenPage = TimeSpan.FromSeconds(3),
        ForAPerson = TimeSpan.FromMinutes(1);

    public static async Task<LivePage> StartAsync(IServiceProvider silo, string run)
    {
        var audience = new Audience(run);
        var server = await WebServer.StartAsync(
            new(new(IPAddress.Loopback, 0)) { Audience = audience, Token = Secrets.Token },
            silo
        );
        Terminal.Note($"Live page: {server.Url}");
        return new(server, audience);
    }

    /// <summary>Lets a page get the result before the process ends. A short run is over before anyone can click, so at a terminal it waits for that too.</summary>
    public async Task ShowEndAsync(CancellationToken interrupt)
    {
        var patience = audience.HasCome ? ForAnOpenPage : TimeSpan.Zero;
        if (
            !audience.HasCome
            && !interrupt.IsCancellationRequested
            && !(Console.IsInputRedirected || Console.IsOutputRedirected || Console.IsErrorRedirected)
        )
        {
            Terminal.Note(
                $"\nThe result is at {server.Url} for a minute, or until it is opened. Ctrl-C ends the wait."
            );
            patience = ForAPerson;
        }

        await audience.Served.WaitAsync(patience, interrupt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
