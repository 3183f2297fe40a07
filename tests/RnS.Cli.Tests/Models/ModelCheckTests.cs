using System.Text.Json;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Models;

/// <summary>Real programs that break the assumptions. None of them reads the real clock.</summary>
public sealed class ModelCheckTests : IDisposable
{
    private const string Serve = """

        for line in sys.stdin:
            request = json.loads(line)
            value = simulate(request["params"]["mean"], request["seed"], request["replication"])
            print(json.dumps({"id": request["id"], "value": value}), flush=True)
        """;

    private const string Sound = """
        def simulate(mean, seed, replication):
            return random.Random(seed).gauss(mean, 1)
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_fixed_seed_earns_no_guarantee_unless_declared_deterministic()
    {
        var model = Sound.Replace("Random(seed)", "Random(42)");
        AssertWithdrawn((await RunAsync(model)).Expect(0).Json, "fixed seed");

        var declared = (await RunAsync(model, modelKeys: ", deterministic: true", run: "declared")).Expect(0).Json;
        Assert.True(declared.GetProperty("guarantee").GetProperty("met").GetBoolean());
        Assert.Equal(2, declared.GetProperty("replications").GetInt64());
    }

    /// <summary>The clock is a file that grows with each replication, and ticks once in eight.</summary>
    [Fact]
    public async Task A_seed_from_the_clock_is_not_independent()
    {
        var run = await RunAsync(
            """
            def simulate(mean, seed, replication):
                with open("clock", "a") as clock:
                    clock.write(".")
                return random.Random(os.path.getsize("clock") // 8).gauss(mean, 10)
            """,
            keys: "budget: 95",
            workers: 1
        );
        AssertWithdrawn(run.Expect(4).Json, "not independent", "clock");
    }

    [Fact]
    public async Task State_left_in_a_process_is_not_independent()
    {
        var run = await RunAsync(
            """
            backlog = 0
            def simulate(mean, seed, replication):
                global backlog
                backlog = 0.3 * backlog + random.Random(seed).random()
                return mean + backlog
            """
        );
        AssertWithdrawn(run.Expect(0).Json, "not independent", "carries state");
    }

    /// <summary>
    /// The first replications of the two systems meet: the worse one writes the file after the better one has, and
    /// before that one reads it. The lock keeps all other replications apart. It is taken only once both have a worker,
    /// or a later replication could block the second worker for good.
    /// </summary>
    [Fact]
    public async Task Workers_that_share_a_file_are_told_the_cure()
    {
        var run = await RunAsync(
            """
            import fcntl
            def simulate(mean, seed, replication):
                meets = replication == 0 and not os.path.exists("met")
                if meets and mean == 0:
                    open("arrived", "w").close()
                    wait_for("written")
                elif meets:
                    wait_for("arrived")
                with open("lock", "w") as lock:
                    if not (meets and mean == 0):
                        fcntl.flock(lock, fcntl.LOCK_EX)
                    value = random.Random(seed).gauss(mean, 1)
                    with open("out.txt", "w") as out:
                        out.write(repr(value))
                    if meets and mean == 0:
                        open("met", "w").close()
                        return value
                    if meets:
                        open("written", "w").close()
                        wait_for("met")
                    return float(open("out.txt").read())
            """
        );
        AssertWithdrawn(run.Expect(0).Json, "shared files", "model.templates", "--workers 1");
    }

    [Fact]
    public async Task A_parameter_that_reaches_no_placeholder_is_warned_of_before_and_after()
    {
        _folder.Write(
            "study.yaml",
            """
            goal: maximize
            budget: 12
            procedure: equal
            model: {command: [echo, "{servers}.{seed31}"], mode: once}
            systems: {grid: {servers: [1, 2], buffer: [5, 50]}}
            """
        );
        var run = (await TestProcess.RunRnsAsync(_folder.Root, "run", "study.yaml", "--json")).Expect(0);
        Assert.Contains("differ in 'buffer'", run.Error);
        Assert.Contains(run.Json.GetProperty("warnings").EnumerateArray(), warning =>
            warning.GetString()!.Contains("differ in 'buffer'", StringComparison.Ordinal)
        );
    }

    /// <summary>The model reads a bonus from a file in each replication, and edits that file in mid-run.</summary>
    [Fact]
    public async Task An_edit_stops_the_run_and_leaves_no_trace_but_a_touch_stops_nothing()
    {
        const string Model = """
            def simulate(mean, seed, replication):
                if replication == 20:
                    os.utime("bonus.txt", (1, 1))
                if replication == 50 and os.path.exists("edit"):
                    with open("bonus.txt", "r+") as bonus:
                        bonus.write("9")
                return random.Random(seed).gauss(mean, 1) + float(open("bonus.txt").read())
            """;
        _folder.Write("bonus.txt", "0");
        var undisturbed = (await RunAsync(Model, run: "undisturbed")).Expect(0);

        _folder.Write("edit", "");
        var edited = await RunAsync(Model);
        Assert.Contains("was edited while the run was going", edited.Expect(1).Error);

        File.Delete(_folder["edit"]);
        _folder.Write("bonus.txt", "0");
        var resumed = (await TestProcess.RunRnsAsync(_folder.Root, "resume", "run", "--json")).Expect(0);
        Assert.Equal(undisturbed.Answer(), resumed.Answer());
    }

    /// <summary>The file is left from an earlier run, so it is hashed as if it were an input.</summary>
    [Fact]
    public async Task A_named_file_that_changes_from_the_start_is_output_unless_listed_as_input()
    {
        const string Model = """
            def simulate(mean, seed, replication):
                with open(sys.argv[1], "a") as notes:
                    notes.write(".")
                return random.Random(seed).gauss(mean, 1)
            """;
        _folder.Write("bonus.txt", "an earlier run's notes");

        var guessed = (await RunAsync(Model)).Expect(0);
        var listed = await RunAsync(Model, modelKeys: ", files: [bonus.txt]", run: "listed");

        Assert.True(guessed.Json.GetProperty("guarantee").GetProperty("met").GetBoolean());
        Assert.Contains("taken for the model's output", guessed.Error);
        Assert.Contains("was edited while the run was going", listed.Expect(1).Error);
    }

    private static void AssertWithdrawn(JsonElement result, params string[] words)
    {
        var guarantee = result.GetProperty("guarantee");
        Assert.False(guarantee.GetProperty("met").GetBoolean());
        Assert.All(words, word => Assert.Contains(word, guarantee.GetProperty("withdrawn").GetString()));
    }

    private Task<Finished> RunAsync(
        string model,
        string keys = "",
        string modelKeys = "",
        string run = "run",
        int workers = 2
    )
    {
        const string Head = """
            import json, os, random, sys, time
            def wait_for(name):
                while not os.path.exists(name):
                    time.sleep(0.01)

            """;
        _folder.Write("model.py", Head + model + Serve);
        _folder.Write(
            "study.yaml",
            $$"""
            goal: maximize
            delta: 0.5
            seed: 1
            model: {command: ["{{Programs.Python}}", model.py, bonus.txt]{{modelKeys}}}
            systems: [{name: a, mean: 0}, {name: b, mean: 5}]
            {{keys}}
            """
        );
        string[] arguments = ["run", "study.yaml", "--out", run, "--workers", $"{workers}", "--json"];
        return TestProcess.RunRnsAsync(_folder.Root, arguments);
    }
}
