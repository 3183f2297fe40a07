using System.Net;
using Microsoft.Extensions.DependencyInjection;
using RnS.Grains.Telemetry;
using RnS.Hosting.Http;
using RnS.Results;
using RnS.Testing.Clusters;

namespace RnS.Hosting.Tests.Telemetry;

public sealed class SeriesTests : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    [Fact]
    public async Task Series_do_not_grow_with_the_systems_and_a_runs_own_go_when_it_ends()
    {
        var few = await SeriesOfRunAsync(5);
        var many = await SeriesOfRunAsync(2000);

        Assert.Equal(few.Where(IsOurs).Order(), many.Where(IsOurs).Order());
        Assert.DoesNotContain(many, series => series.Contains("design", StringComparison.Ordinal));

        // Orleans and the runtime add a few as new kinds of event happen.
        Assert.InRange(many.Length, 1, few.Length + 200);
        Assert.Contains(many, series => series.StartsWith("orleans_", StringComparison.Ordinal));
        Assert.Contains(many, series => series.StartsWith("dotnet_", StringComparison.Ordinal));
    }

    /// <summary>The SDK allows an instrument 2,000 series, and a silo may live through more runs than that.</summary>
    [Fact]
    public async Task A_silo_still_reports_a_run_after_thousands_of_others()
    {
        await using var run = await ObservedRun.StartAsync(isSilo: true);
        await using var server = await ServeAsync(run);
        var metrics = run.Services.GetRequiredService<EngineMetrics>();
        var status = new RunStatus
        {
            Id = "",
            Name = "",
            State = RunState.Running,
            Procedure = "race",
            Goal = Goal.Maximize,
            Measure = "mean",
            Systems = 2,
        };
        for (var wave = 0; wave < 12; wave++)
        {
            var ids = Enumerable.Range(400 * wave, 400).Select(i => $"run-{i}").ToList();
            var watches = ids.ConvertAll(id => metrics.Watch(() => (status with { Id = id }, 0)));
            Assert.Equal(
                ids.Select(id => $"rns_run_replications{{run=\"{id}\"}}").Order(),
                (await ScrapeAsync(server))
                    .Where(series => series.StartsWith("rns_run_replications", StringComparison.Ordinal))
                    .Order()
            );
            watches.ForEach(watch => watch.Dispose());
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool IsOurs(string series) => series.StartsWith("rns_", StringComparison.Ordinal);

    private static Task<WebServer> ServeAsync(ObservedRun run) =>
        WebServer.StartAsync(new(new(IPAddress.Loopback, 0)), run.Services);

    private async Task<string[]> SeriesOfRunAsync(int systems)
    {
        await using var run = await ObservedRun.StartAsync(isSilo: true);
        await using var server = await ServeAsync(run);
        await run.SubmitAsync(StallingModel.Experiment(systems));
        string[] going = [];
        string[] awaited = ["rns_certified_gap", "rns_round_duration", "rns_checkpoint_duration"];
        await TestProcess.UntilAsync("the run has a gap and a checkpoint", async () =>
        {
            going = await ScrapeAsync(server);
            return awaited.All(name => going.Any(series => series.StartsWith(name, StringComparison.Ordinal)));
        });
        await run.CancelAsync();

        Assert.Equal(7, going.Count(series => series.Contains($"run=\"{ObservedRun.Id}\"", StringComparison.Ordinal)));
        Assert.DoesNotContain(await ScrapeAsync(server), series =>
            series.Contains(ObservedRun.Id, StringComparison.Ordinal)
        );
        return going;
    }

    /// <summary>Each series' name and labels.</summary>
    private async Task<string[]> ScrapeAsync(WebServer server) =>
        [
            .. (await _http.GetStringAsync(new Uri(server.Url, "/metrics")))
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Where(line => line[0] != '#')
                .Select(line => line[..line.LastIndexOf(' ')]),
        ];
}
