namespace RnS.Cli.Tests.Models;

public sealed class MisbehavingModelTests : IDisposable
{
    /// <summary>
    /// It never reads its input, so only a kill ends it. One grandchild leaves its session, and one its parent.
    /// </summary>
    private const string Busy =
        "setsid sleep 600 & a=$!; b=$(sleep 600 >/dev/null & echo $!); echo $$ $a $b >ids; exec sleep 600";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_failure_exits_with_3_and_can_be_replayed_and_resumed()
    {
        var run = Experiment(
            """if [ $1$2 = b3 ] && [ ! -e mended ]; then echo "no licence for $3" >&2; exit 7; fi; echo 0.$3"""
        );
        var failed = (await TestProcess.RunRnsAsync(_folder.Root, run)).Expect(3);
        Assert.All(
            ["System 'b', replication 3", "code 7", "sh model.sh b 3", $"directory: {_folder.Root}", "no licence"],
            part => Assert.Contains(part, failed.Error)
        );
        Assert.Equal("failed", failed.Json.GetProperty("status").GetString());
        Assert.InRange(failed.Json.GetProperty("replications").GetInt64(), 3, 100);

        string[] replay = ["replay", "run", "--system", "b", "--replication", "3", "--json"];
        Assert.Contains("no licence", (await TestProcess.RunRnsAsync(_folder.Root, replay)).Expect(3).Error);
        _folder.Write("mended", "");
        (await TestProcess.RunRnsAsync(_folder.Root, "resume", "run")).Expect(0);

        File.AppendAllText(_folder["model.sh"], "\n# edited");
        var replayed = (await TestProcess.RunRnsAsync(_folder.Root, replay)).Expect(0);
        var seed = replayed.Json.GetProperty("seed31").GetInt32();
        Assert.Contains($"no licence for {seed}\n", failed.Error);
        Assert.Equal(seed / Math.Pow(10, $"{seed}".Length), replayed.Json.GetProperty("value").GetDouble());
        Assert.Contains("'model.sh' has changed", replayed.Error);
    }

    [Theory]
    [InlineData("echo 1", "Every replication of a system gave the same value")]
    [InlineData("echo 0.$$", "gave another value when run again")]
    public async Task A_model_that_ignores_its_seed_is_warned_of(string script, string warning)
    {
        var result = (
            await TestProcess.RunRnsAsync(
                _folder.Root,
                [.. Experiment(script), "--procedure", "equal", "--budget", "20"]
            )
        )
            .Expect(0)
            .Json;
        Assert.Contains(warning, result.GetProperty("warnings").GetRawText());
    }

    [Fact]
    public async Task No_descendant_outlives_a_killed_rns()
    {
        using var rns = TestProcess.Rns(Experiment(Busy), _folder.Root);
        var ids = await Programs.ReadIdsAsync(_folder["ids"]);
        Assert.Equal(3, ids.Count(Programs.IsRunning));
        await rns.SignalAsync("KILL");
        await TestProcess.UntilAsync("all are dead", () => !ids.Any(Programs.IsRunning));
    }

    /// <summary>
    /// A terminal signals RnS's process group. The child is signalled too, and first, as it would be without
    /// <c>setsid</c>.
    /// </summary>
    [Fact]
    public async Task Ctrl_C_stops_the_run_and_is_no_failure_of_the_model()
    {
        using var rns = new TestProcess(
            "setsid",
            [
                "env",
                "--default-signal=INT",
                "dotnet",
                Path.Combine(Repository.Output("RnS.Cli"), "rns.dll"),
                .. Experiment(Busy.Replace("setsid ", "")),
            ],
            _folder.Root
        );
        var ids = await Programs.ReadIdsAsync(_folder["ids"]);
        (await TestProcess.RunAsync("kill", ".", "-INT", "--", $"{ids[0]}", $"-{rns.Process.Id}")).Expect(0);
        Assert.Equal("stopped", (await rns.FinishAsync()).Expect(4).Json.GetProperty("status").GetString());
        await TestProcess.UntilAsync("all are dead", () => !ids.Any(Programs.IsRunning));
    }

    /// <summary>Writes an experiment around a shell script, and returns the arguments that run it.</summary>
    private string[] Experiment(string script)
    {
        _folder.Write("model.sh", script);
        _folder.Write(
            "study.yaml",
            """
            goal: maximize
            delta: 1
            seed: 1
            model: {command: [sh, model.sh, "{system}", "{replication}", "{seed31}"], mode: once, retries: 0}
            systems: [{name: a}, {name: b}]
            """
        );
        return ["run", "study.yaml", "--out", "run", "--workers", "1", "--json"];
    }
}
