using System.Text.Json;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Running;

public sealed class RunTests : IDisposable
{
    private static readonly string Held = StallingModel.Experiment(systems: 5);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Two_runs_at_once_give_the_same_answer_in_directories_of_their_own()
    {
        var example = Repository.Path("examples", "flow-line.yaml");
        var both = await Task.WhenAll(
            TestProcess.RunRnsAsync(_folder.Root, "run", example, "--json", "--workers", "3"),
            TestProcess.RunRnsAsync(_folder.Root, "run", example)
        );

        var result = both[0].Expect(0).Json;
        var winner = result.GetProperty("selected")[0];
        Assert.Equal(
            (1, "selected", "race", 1, 3249),
            (
                result.GetProperty("format").GetInt32(),
                Text(result, "status"),
                Text(result, "procedure"),
                result.GetProperty("seed").GetInt32(),
                result.GetProperty("systems").GetInt32()
            )
        );
        Assert.Equal(
            ("good-selection", true),
            (
                Text(result.GetProperty("guarantee"), "kind"),
                result.GetProperty("guarantee").GetProperty("met").GetBoolean()
            )
        );
        Assert.InRange(result.GetProperty("guarantee").GetProperty("certified_gap").GetDouble(), 0, 0.1);
        Assert.Equal(
            Text(winner, "name"),
            string.Join('-', winner.GetProperty("params").EnumerateObject().Select(parameter => parameter.Value))
        );
        Assert.StartsWith($"Selected: {Text(winner, "name")}\n", both[1].Expect(0).Output);
        Assert.Contains("With 95% confidence, its true mean is within 0.1 of the best", both[1].Output);
        Assert.Contains("race on 3,249 systems", both[1].Error);

        var table = await File.ReadAllLinesAsync(_folder["runs/flow-line-1/systems.csv"]);
        Assert.Equal(("name,r1,r2,r3,b2,b3,n,estimate,sd", 3250), (table[0], table.Length));
        Assert.Equal(table, await File.ReadAllLinesAsync(_folder["runs/flow-line-2/systems.csv"]));
        Assert.Contains(
            both[0].Output,
            Directory.GetDirectories(_folder["runs"]).Select(run => File.ReadAllText(Path.Combine(run, "result.json")))
        );
    }

    [Theory]
    [InlineData("--budget", "100", "The budget ran out")]
    [InlineData("--time-limit", "1ms", "The time limit was reached")]
    public async Task A_limit_stops_the_run_and_says_that_the_guarantee_was_not_reached(
        string flag,
        string value,
        string ending
    )
    {
        var run = (
            await TestProcess.RunRnsAsync(_folder.Root, "run", _folder.Write("e.yaml", Held), flag, value)
        ).Expect(4);

        Assert.StartsWith(ending, run.Output);
        Assert.Contains("The guarantee was NOT reached", run.Output);
        Assert.Contains("rns resume runs/e-1", run.Output);
    }

    [Fact]
    public async Task A_going_run_holds_its_directory_opens_no_port_and_reports_its_leader_on_Ctrl_C()
    {
        using var going = TestProcess.Rns(
            ["run", _folder.Write("e.yaml", Held), "--out", "out", "--json", "--workers", "1"],
            _folder.Root
        );
        await TestProcess.UntilAsync("a gap is shown", () => going.Error.Contains("gap", StringComparison.Ordinal));

        Assert.Contains(
            "in use by another rns process",
            (await TestProcess.RunRnsAsync(_folder.Root, "resume", "out")).Expect(2).Error
        );
        var sockets = Directory
            .GetFiles($"/proc/{going.Process.Id}/fd")
            .Select(file => new FileInfo(file).LinkTarget)
            .ToHashSet();
        Assert.DoesNotContain(
            File.ReadLines("/proc/net/tcp")
                .Concat(File.Exists("/proc/net/tcp6") ? File.ReadLines("/proc/net/tcp6") : []),
            line => sockets.Contains($"socket:[{line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[9]}]")
        );
        await going.SignalAsync("TERM");

        var result = (await going.FinishAsync()).Expect(4).Json;
        Assert.Equal(
            ("stopped", "cancelled", 1),
            (Text(result, "status"), Text(result, "stopped_by"), result.GetProperty("selected").GetArrayLength())
        );
        Assert.False(result.GetProperty("guarantee").GetProperty("met").GetBoolean());
        Assert.True(result.GetProperty("guarantee").GetProperty("certified_gap").GetDouble() > 0.000001);
    }

    [Fact]
    public async Task An_invalid_experiment_gets_all_its_problems_and_leaves_nothing_behind()
    {
        _folder.Write("e.yaml", "goal: maximize\ndelta: -1\nconfidense: 0.9\nmodel: {builtin: flow-lines}\n");

        var run = (await TestProcess.RunRnsAsync(_folder.Root, "run", "e.yaml", "--json")).Expect(2);

        Assert.Collection(
            run.Json.GetProperty("problems").EnumerateArray().Select(problem => problem.GetString()),
            problem => Assert.Matches(@"e\.yaml\D+2\D.*'delta'", problem),
            problem => Assert.Matches(@"e\.yaml\D+3\D.*'confidence'", problem),
            problem => Assert.Matches(@"e\.yaml\D+4\D.*'flow-line'", problem)
        );
        Assert.False(Directory.Exists(_folder["runs"]));
    }

    private static string? Text(JsonElement element, string field) => element.GetProperty(field).GetString();
}
