using System.Net;
using System.Net.Sockets;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests;

public sealed class EmbeddedTelemetryTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task With_no_variable_a_run_loads_no_OpenTelemetry_and_opens_no_socket()
    {
        using var run = Start("1e-6", []);
        await TestProcess.UntilAsync("the run is going", () =>
            run.Error.Contains("replications", StringComparison.Ordinal)
        );
        var process = $"/proc/{run.Process.Id}";
        var loaded = await File.ReadAllTextAsync($"{process}/maps");

        Assert.Contains("/RnS.Hosting.dll", loaded, StringComparison.Ordinal);
        Assert.DoesNotContain("/OpenTelemetry", loaded, StringComparison.Ordinal);
        var open = Directory.GetFiles($"{process}/fd").Select(file => new FileInfo(file).LinkTarget);
        var inodes = Directory
            .GetFiles($"{process}/net", "tcp*")
            .SelectMany(File.ReadLines)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[9]);
        Assert.Empty(open.Intersect(inodes.Select(inode => $"socket:[{inode}]")));
    }

    [Fact]
    public async Task A_run_serves_its_metrics_when_asked_to()
    {
        var port = RedisServer.FreePort();
        using var run = Start(
            "1e-6",
            new() { ["OTEL_METRICS_EXPORTER"] = "prometheus", ["OTEL_EXPORTER_PROMETHEUS_PORT"] = $"{port}" }
        );
        await TestProcess.UntilAsync("the run is going", () =>
            run.Error.Contains("replications", StringComparison.Ordinal)
        );
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        Assert.Contains(
            "\nrns_delta{run=\"out\"} 1",
            await http.GetStringAsync($"http://127.0.0.1:{port}/metrics"),
            StringComparison.Ordinal
        );
        await run.SignalAsync("TERM");
        (await run.FinishAsync()).Expect(4);
    }

    /// <summary>Each export may wait for a day, so a run or an exit that waited for one would never end.</summary>
    [Fact]
    public async Task A_collector_that_never_answers_holds_up_neither_the_run_nor_its_exit()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        using var run = Start(
            "0.2",
            new()
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{silent.LocalEndpoint}",
                ["OTEL_EXPORTER_OTLP_TIMEOUT"] = "86400000",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "10",
                ["OTEL_BSP_SCHEDULE_DELAY"] = "10",
                ["OTEL_BSP_MAX_EXPORT_BATCH_SIZE"] = "2",
                ["OTEL_BSP_MAX_QUEUE_SIZE"] = "4",
            }
        );
        await TestProcess.UntilAsync("an export has begun", silent.Pending);
        _folder.Write("release", "");
        var finished = (await run.FinishAsync()).Expect(0);

        Assert.Equal("selected", finished.Json.GetProperty("status").GetString());
        Assert.Contains("The OTLP collector is slow", finished.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>Starts a run that is held until the file <c>release</c> is written.</summary>
    private TestProcess Start(string delta, Dictionary<string, string> variables)
    {
        var experiment = StallingModel.Experiment(systems: 5, holdFrom: 10, delta, _folder["release"]);
        var file = _folder.Write("equal.yaml", experiment);
        return TestProcess.Rns(["run", file, "--workers", "1", "--out", "out", "--json"], _folder.Root, variables);
    }
}
