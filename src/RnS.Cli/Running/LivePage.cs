using System.Net;
using RnS.Cli.Shell;
using RnS.Hosting.Dashboard;
using RnS.Hosting.Http;

namespace RnS.Cli.Running;

/// <summary>The page of an embedded run, on a free loopback port. It can only read.</summary>
internal sealed class LivePage(WebServer server, SingleRunPage page) : IAsyncDisposable
{
    private static readonly TimeSpan WaitForOpenPage = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan WaitForUser = TimeSpan.FromMinutes(1);

    public static async Task<LivePage> StartAsync(IServiceProvider silo, string run)
    {
        var page = new SingleRunPage(run);
        var server = await WebServer.StartAsync(
            new(new(IPAddress.Loopback, 0)) { SingleRunPage = page, Token = Secrets.Token },
            silo
        );
        Terminal.Note($"Live page: {server.Url}");
        return new(server, page);
    }

    /// <summary>
    /// Lets an open page get the result before the process ends. A short run is over before anyone can open the page,
    /// so at a terminal this also waits for the user to do so.
    /// </summary>
    public async Task ShowEndAsync(CancellationToken interrupt)
    {
        var wait = TimeSpan.Zero;
        var isAtTerminal = !(Console.IsInputRedirected || Console.IsOutputRedirected || Console.IsErrorRedirected);
        if (page.WasOpened)
        {
            wait = WaitForOpenPage;
        }
        else if (isAtTerminal && !interrupt.IsCancellationRequested)
        {
            Terminal.Note(
                $"\nThe result is at {server.Url} for a minute, or until it is opened. Ctrl-C ends the wait."
            );
            wait = WaitForUser;
        }

        await page.ResultSent.WaitAsync(wait, interrupt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
