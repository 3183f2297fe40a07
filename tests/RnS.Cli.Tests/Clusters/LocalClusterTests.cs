using System.Text.Json;
using RnS.Hosting;
using RnS.Models.Processes;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Clusters;

/// <summary><c>rns cluster</c>, and every client against it.</summary>
public sealed class LocalClusterTests : IDisposable
{
    private const string Experiment = """
        goal: maximize
        delta: 0.3
        seed: 5
        model: {builtin: distribution}
        systems: [{name: a, family: normal, mean: 0, sd: 1, count: 9}, {name: b, family: normal, mean: 0.2, sd: 1}]
        """;

    private static readonly string Held = StallingModel.Experiment(systems: 10, model: "{installed: stalling}");

    private readonly TempFolder _folder = new();
    private readonly List<TestProcess> _clusters = [];
    private string _url = "";

    public void Dispose()
    {
        _clusters.ForEach(cluster => cluster.Dispose());
        _folder.Dispose();
    }

    [Fact]
    public async Task A_cluster_serves_every_client_keeps_its_runs_and_leaves_no_process()
    {
        _folder.Write("e.yaml", Experiment);
        _folder.Write("models/stalling/model.yaml", $"model: {StallingModel.Section}");
        var (cluster, redis) = await StartAsync(silos: 2);
        var local = await ARunEndsInTheLocalRunsDirectoryAsync();
        await ResamplingBringsItsSamplesAsync();
        await AnOrleansClientGetsTheSameAnswerAsync(redis, local);
        var endless = await CtrlCStopsTheRunOnTheClusterAsync();
        Assert.Contains(
            "another cluster",
            (await RnsAsync("cluster", "--http-port", "0")).Expect(2).Error,
            StringComparison.Ordinal
        );

        var children = Descendants(cluster.Process.Id);
        await cluster.SignalAsync("INT");
        (await cluster.FinishAsync()).Expect(0);
        await TestProcess.UntilAsync("the children have ended", () => !children.Any(Programs.IsRunning));

        (cluster, _) = await StartAsync(silos: 1);
        await RunsAreListedCancelledAndDeletedAsync(endless);
        children = Descendants(cluster.Process.Id);
        await cluster.SignalAsync("KILL");
        await TestProcess.UntilAsync("the orphans have ended", () => !children.Any(Programs.IsRunning));
        Assert.InRange(children.Count, 2, int.MaxValue);

        Assert.Contains(
            "Cannot reach",
            (await RemoteAsync("run", "e.yaml", "--out", "never")).Expect(1).Error,
            StringComparison.Ordinal
        );
        Assert.False(Directory.Exists(_folder["never"]));
    }

    /// <summary>A terminal signals every process of its group, and without <c>setsid</c> that is all of them.</summary>
    [Fact]
    public async Task Without_setsid_Ctrl_C_still_reaches_only_the_cluster_command()
    {
        Directory.CreateDirectory(_folder["bin"]);
        foreach (var program in new[] { "redis-server", "cat" })
        {
            File.CreateSymbolicLink(_folder[$"bin/{program}"], ProgramSearch.Here.Locate(program, "/"));
        }

        using var cluster = TestProcess.Rns(
            ["cluster", "--silos", "1", "--http-port", "0", "--json"],
            _folder.Root,
            new Dictionary<string, string> { ["PATH"] = _folder["bin"] }
        );
        await cluster.UntilPrintedAsync("\n}");
        _url = JsonSerializer
            .Deserialize<JsonElement>(cluster.Output)
            .GetProperty("silos")[0]
            .GetProperty("url")
            .GetString()!;
        var children = Descendants(cluster.Process.Id);
        (await TestProcess.RunAsync("kill", ".", ["-INT", .. children.Select(id => $"{id}")])).Expect(0);

        (await RemoteAsync("runs")).Expect(0);
        Assert.All(children, id => Assert.True(Programs.IsRunning(id)));
        await cluster.SignalAsync("INT");
        (await cluster.FinishAsync()).Expect(0);
    }

    private static List<int> Descendants(int id) =>
        [
            .. Directory
                .GetDirectories("/proc")
                .Select(path =>
                    int.TryParse(Path.GetFileName(path), out var child) && ParentOf(child) == $"{id}" ? child : 0
                )
                .Where(child => child > 0)
                .SelectMany(child => Descendants(child).Append(child)),
        ];

    private static string? ParentOf(int id)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ')[1];
        }
        catch (IOException)
        {
            return null;
        }
    }

    private async Task<string> ARunEndsInTheLocalRunsDirectoryAsync()
    {
        var local = (await RnsAsync("run", "e.yaml", "--out", "local")).Expect(0).Answer();
        Assert.Equal(local, (await RemoteAsync("run", "e.yaml", "--out", "remote")).Expect(0).Answer());
        Assert.Equal(Files("local"), Files("remote"));
        Assert.All(["experiment.json", "model.json", "systems.csv"], file =>
            Assert.Equal(File.ReadAllText(_folder[$"local/{file}"]), File.ReadAllText(_folder[$"remote/{file}"]))
        );

        // A fresh run at the smaller delta takes another path, so these agree only if the checkpoint came along.
        Directory.CreateDirectory(_folder["copy"]);
        Files("remote").ForEach(file => File.Copy(_folder[$"remote/{file}"], _folder[$"copy/{file}"]));
        var tighter = (await RemoteAsync("resume", "remote", "--delta", "0.1")).Expect(0).Answer();
        Assert.NotEqual(local, tighter);
        Assert.Equal(tighter, (await RnsAsync("resume", "copy", "--delta", "0.1")).Expect(0).Answer());
        Assert.Contains(
            "does not have the run",
            (await RemoteAsync("resume", "local")).Expect(2).Error,
            StringComparison.Ordinal
        );
        return local;
    }

    private async Task ResamplingBringsItsSamplesAsync()
    {
        var result = (await RemoteAsync("run", "e.yaml", "--procedure", "bootstrap", "--out", "resampled"))
            .Expect(0)
            .Json;
        Assert.InRange(
            new FileInfo(_folder["resampled/samples.bin"]).Length,
            sizeof(double) * result.GetProperty("replications").GetInt64(),
            long.MaxValue
        );
    }

    private static async Task AnOrleansClientGetsTheSameAnswerAsync(string redis, string local)
    {
        await using var client = await SelectionClient.ConnectAsync(new() { Redis = redis });
        Assert.Equal(local, (await client.SelectAsync("from-orleans", Experiment)).Answer());
        var refused = await Assert.ThrowsAsync<InvalidInputException>(() =>
            client.SelectAsync("bad", "goal: up\nmodel: {command: [no-such-program]}")
        );
        Assert.Contains(refused.Problems, problem =>
            problem.Contains("cannot name its own command", StringComparison.Ordinal)
        );

        using var cancellation = new CancellationTokenSource();
        var endless = client.SelectAsync("cancelled", Held, cancellation.Token);
        await cancellation.CancelAsync();
        Assert.Equal("cancelled", (await endless).StoppedBy);
    }

    private async Task<string> CtrlCStopsTheRunOnTheClusterAsync()
    {
        _folder.Write("endless.yaml", Held);
        using var client = TestProcess.Rns(["run", "endless.yaml", "--server", _url, "--out", "endless"], _folder.Root);
        await TestProcess.UntilAsync("the run is followed", () =>
            client.Error.Contains("race on 10 systems", StringComparison.Ordinal)
        );
        await client.SignalAsync("INT");
        Assert.Contains(
            $"rns resume endless --server {_url}",
            (await client.FinishAsync()).Expect(4).Output,
            StringComparison.Ordinal
        );
        return JsonElement.Parse(File.ReadAllText(_folder["endless/status.json"])).GetProperty("id").GetString()!;
    }

    private async Task RunsAreListedCancelledAndDeletedAsync(string run)
    {
        Assert.Matches(
            $@"{run} +stopped +race +10",
            (await TestProcess.RunRnsAsync(_folder.Root, "runs", "--server", _url)).Expect(0).Output
        );
        Assert.Equal(
            "running",
            (await RemoteAsync("resume", "endless", "--detach")).Expect(0).Json.GetProperty("state").GetString()
        );
        Assert.Equal("stopped", (await RemoteAsync("cancel", run)).Expect(0).Json.GetProperty("state").GetString());
        (await RemoteAsync("delete", run)).Expect(0);
        Assert.Contains(
            $"There is no run '{run}'",
            (await RemoteAsync("status", run)).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Selected: b",
            (await TestProcess.RunRnsAsync(_folder.Root, "status", "from-orleans", "--server", _url)).Expect(0).Output,
            StringComparison.Ordinal
        );
    }

    private async Task<(TestProcess Cluster, string Redis)> StartAsync(int silos)
    {
        string[] arguments = ["cluster", "--silos", $"{silos}", "--models", "models", "--http-port", "0", "--json"];
        _clusters.Add(TestProcess.Rns(arguments, _folder.Root));
        var endpoints = await SiloProcess.AnnouncementAsync(_clusters[^1]);
        _url = endpoints.GetProperty("silos")[silos - 1].GetProperty("url").GetString()!;
        return (_clusters[^1], endpoints.GetProperty("redis").GetString()!);
    }

    private List<string> Files(string run) =>
        [.. Directory.GetFiles(_folder[run]).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    private Task<Finished> RnsAsync(params string[] arguments) =>
        TestProcess.RunRnsAsync(_folder.Root, [.. arguments, "--json"]);

    private Task<Finished> RemoteAsync(params string[] arguments) => RnsAsync([.. arguments, "--server", _url]);
}
