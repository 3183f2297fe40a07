using System.Text.Json.Nodes;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Experiments.Tables;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Tests.Running;

public sealed class ResumeTests : IDisposable
{
    /// <summary>Logs each replication, and waits at the 150th while the file "hold" exists.</summary>
    private const string Model = """
        import json, os, random, sys, time
        for line in sys.stdin:
            request = json.loads(line)
            while request["replication"] == 150 and os.path.exists("hold"):
                time.sleep(0.02)
            with open("log", "a") as log:
                log.write(f"{request['system']} {request['replication']}\n")
            value = random.Random(request["seed"]).gauss(request["params"]["mean"], 1)
            print(json.dumps({"id": request["id"], "value": value}), flush=True)
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("race")]
    [InlineData("bootstrap")]
    public async Task After_a_kill_and_a_move_it_ends_as_if_uninterrupted_and_redoes_no_saved_work(string procedure)
    {
        var experiment = WriteProject(procedure);
        var expected = PlainLoop.Run(ExperimentReader.Load(experiment, new()).Study).Result();
        _folder.Write("project/hold", "");
        using (var going = TestProcess.Rns(["run", experiment, "--out", "project/out", "--workers", "3"], _folder.Root))
        {
            await TestProcess.UntilAsync("100 of each are saved", () => SavedCounts(experiment).Min() >= 100);
            await going.SignalAsync("KILL");
            await going.FinishAsync();
        }

        Directory.Move(_folder["project"], _folder["moved"]);
        File.Delete(_folder["moved/hold"]);
        File.Delete(_folder["moved/log"]);
        var resumed = (
            await TestProcess.RunRnsAsync(_folder.Root, "resume", "moved/out", "--json", "--workers", "1")
        ).Expect(0);

        Assert.Equal(Exact(expected.ToJson()), Exact(resumed.Output));

        // The run ends by repeating the pick's first replications, which checks the model.
        var simulated = File.ReadLines(_folder["moved/log"]).SkipLast(Statistics.Summary.OpeningCount);
        Assert.InRange(simulated.Min(line => int.Parse(line.Split(' ')[1], null)), 100, 150);
    }

    [Fact]
    public async Task A_changed_model_is_refused_by_name()
    {
        (
            await TestProcess.RunRnsAsync(_folder.Root, "run", WriteProject("race"), "--out", "out", "--budget", "40")
        ).Expect(4);
        _folder.Write("project/model.py", Model.Replace(", 1)", ", 2)", StringComparison.Ordinal));

        var refused = (
            await TestProcess.RunRnsAsync(_folder.Root, "resume", "out", "--budget", "80", "--seed", "2")
        ).Expect(2);

        Assert.Contains("'model.py' is not as it was", refused.Error);
        Assert.Contains("'seed' cannot change", refused.Error);
    }

    [Fact]
    public async Task After_a_full_disk_it_ends_as_if_uninterrupted_and_then_goes_on_to_a_smaller_delta()
    {
        var experiment = _folder.Write(
            "e.yaml",
            "{goal: maximize, delta: 0.1, seed: 5, model: {builtin: flow-line, rate_total: 9, buffer_total: 6}}"
        );
        var expected = PlainLoop.Run(ExperimentReader.Load(experiment, new()).Study).Result();
        (await TestProcess.RunRnsAsync(_folder.Root, "run", experiment, "--out", "out", "--budget", "1000")).Expect(4);

        var full = File.CreateSymbolicLink(_folder["out/checkpoint.bin.tmp"], "/dev/full");
        Assert.Contains(
            "No space left",
            (await TestProcess.RunRnsAsync(_folder.Root, "resume", "out", "--budget", "10000000")).Expect(1).Error
        );
        full.Delete();
        Assert.Equal(
            Exact(expected.ToJson()),
            Exact((await TestProcess.RunRnsAsync(_folder.Root, "resume", "out", "--json")).Expect(0).Output)
        );

        var tighter = (await TestProcess.RunRnsAsync(_folder.Root, "resume", "out", "--delta", "0.05", "--json"))
            .Expect(0)
            .Json;
        var replications = tighter.GetProperty("replications").GetInt64();
        var simulated = tighter.GetProperty("timing").GetProperty("simulated").GetInt64();
        Assert.InRange(tighter.GetProperty("guarantee").GetProperty("certified_gap").GetDouble(), 0, 0.05);
        Assert.True(replications > expected.Replications && simulated < replications + expected.Replications);
    }

    /// <summary>
    /// Directories named after their checkpoint's format. Each is a run of <c>b</c> against two worse systems that ran
    /// out of budget.
    /// </summary>
    [Theory]
    [InlineData("run-1-race")]
    [InlineData("run-1-race-unpaired")]
    [InlineData("run-1-bootstrap")]
    [InlineData("run-2-race")]
    public async Task A_stored_run_opens_whole_and_goes_on(string sample)
    {
        foreach (var file in Directory.GetFiles(Repository.Path("tests", "RnS.Cli.Tests", "Samples", sample)))
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }

        var stored = ExperimentReader.Load(_folder[RunDocuments.Experiment], new()).Study;
        var selection = Restore(stored, _folder.Root);
        using var table = new MemoryStream();
        SystemsTable.Write(selection, table);
        Assert.Equal(await File.ReadAllBytesAsync(_folder[RunDocuments.Systems]), table.ToArray());

        // The first replications, drawn again today, are the stored ones.
        var again = selection.Sampler.Generate(
            stored.Model.CreateSimulator(new()),
            new(0, selection.State[0].N),
            default,
            [],
            0,
            new double[selection.State[0].N],
            default
        );
        Assert.Equal(selection.State[0].Mean, again.Values.ToArray().Average(), 1e-12);

        var result = (await TestProcess.RunRnsAsync(_folder.Root, "resume", ".", "--budget", "1000000", "--json"))
            .Expect(0)
            .Json;
        Assert.Equal("b", result.GetProperty("selected")[0].GetProperty("name").GetString());
        Assert.True(result.GetProperty("replications").GetInt64() > selection.State.Replications);
    }

    private static string Exact(string json)
    {
        var result = JsonNode.Parse(json)!.AsObject();
        result.Remove("timing");
        return result.ToJsonString();
    }

    private static Selection Restore(Study study, string directory)
    {
        var selection = new Selection(study);
        var checkpoint = new Checkpoint(selection);
        using var files = new CheckpointFiles(directory);
        files.Read().ToList().ForEach(frame => checkpoint.Load(frame));
        return selection;
    }

    private IEnumerable<long> SavedCounts(string experiment) =>
        Restore(ExperimentReader.Load(experiment, new()).Study, _folder["project/out"])
            .State.Summaries.ToArray()
            .Select(summary => summary.N);

    private string WriteProject(string procedure)
    {
        _folder.Write("project/model.py", Model);
        return _folder.Write(
            "project/e.yaml",
            $$"""
            goal: maximize
            delta: 0.1
            seed: 3
            procedure: {{procedure}}
            model: {command: ["{{Programs.Python}}", model.py]}
            systems: [{name: a, mean: 0}, {name: b, mean: 0.01}, {name: c, mean: 0.02}]
            """
        );
    }
}
