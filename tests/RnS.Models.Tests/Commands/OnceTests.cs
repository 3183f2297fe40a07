namespace RnS.Models.Tests.Commands;

public sealed class OnceTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Parameters_arrive_as_arguments_untouched_by_any_shell()
    {
        const string Awkward = "a b; echo $(echo c) `echo d` * \"e\" 'f' {seed}";
        var system = new SimulatedSystem("x y", ("text", Awkward), ("mean rate", 0.25), ("empty", ""));
        var model = Script(
                """printf '%s\n' "$@" >seen; echo 1""",
                "{text}",
                "--r={mean rate}",
                "{empty}",
                "{system}/{replication}",
                "{seed} {seed31}",
                "{{text}}",
                "{\"a\": {\"b\": 1}}"
            )
            .Open();
        using var simulator = model.CreateSimulator(new());
        simulator.Sample(system, 3, 1);

        var streams = Simulate.Streams(system.Name);
        Assert.Empty(model.Check(system));
        Assert.Equal(
            [
                Awkward,
                "--r=0.25",
                "",
                "x y/3",
                $"{streams.Seed53(3)} {streams.Seed31(3)}",
                "{text}",
                "{\"a\": {\"b\": 1}}",
            ],
            File.ReadAllLines(_folder["seen"])
        );
    }

    [Theory]
    [InlineData("""cat; echo Banner 9; printf ' %s.5 \r\n\n' $1""", null, null)]
    [InlineData("printf $1.5", null, null)]
    [InlineData("echo 0.${1}5D+01", null, null)]
    [InlineData("echo cost: 9; echo cost: 8, cost: $1.5; seq 100000", @"cost: ([\d.]+)", null)]
    [InlineData("echo cost $1.5 euros", @"[\d.]+", null)]
    [InlineData("echo wait $1.5; echo cost n/a", @"cost (?<cost>\S+)|wait (?<wait>\S+)", "wait")]
    [InlineData("if [ -e been$1 ]; then echo $1.5; else touch been$1; echo 9; exit 1; fi", null, null)]
    [InlineData("sleep 600 & echo $1.5", null, null)]
    public void The_value_is_the_last_line_or_the_last_capture(string script, string? pattern, string? output) =>
        Assert.Equal(
            [0.5, 1.5, 2.5],
            (Script(script, "{replication}") with { Pattern = pattern })
                .Open()
                .Sample(Simulate.System(), 3, setup: new(output))
        );

    [Theory]
    [InlineData("echo 1; echo broken >&2; exit 5", null, null, "exited with code 5", "broken")]
    [InlineData("true", null, null, "printed nothing", "sim.sh 0")]
    [InlineData("echo 1; echo Done", null, null, "not a number: Done", "'pattern'")]
    [InlineData("echo 1,5", null, null, "not a number", "1,5")]
    [InlineData("echo NaN", null, null, "finite number", "NaN")]
    [InlineData("echo 1", null, "cost", "one unnamed value", "'cost'")]
    [InlineData("echo Cost: 1", "cost: (.*)", null, "no line that matches", "Cost: 1")]
    [InlineData("echo cost: high", "cost: (.*)", null, "finite number", "high")]
    [InlineData("echo a1", "a(?<a>.)|b(?<b>.)", null, "several outputs (a, b)", "set 'output'")]
    [InlineData("echo a1", "a(?<a>.)|b(?<b>.)", "b", "no line that matches", "with 'b'")]
    [InlineData("echo 1; head -c 1100000 /dev/zero", null, null, "limit of 1 MB", "directory:")]
    public void A_failure_shows_its_cause(string script, string? pattern, string? output, string cause, string evidence)
    {
        var model = (Script(script, "{replication}") with { Pattern = pattern }).Open();
        var message = Assert
            .Throws<ModelFailedException>(() => model.Sample(Simulate.System(), 1, setup: new(output)))
            .Message;
        Assert.All([cause, evidence], part => Assert.Contains(part, message));
    }

    /// <summary>A slow machine can only lengthen the time, so only its lower bound is tested.</summary>
    [Fact]
    public void Elapsed_time_is_an_output_whatever_the_program_prints_unless_a_pattern_must_match()
    {
        var spec = Script("head -c 1100000 /dev/zero; sleep 0.2");
        Assert.InRange(spec.Open().Sample(Simulate.System(), 1, setup: new("elapsed_seconds"))[0], 0.2, 180);

        double Timed(string pattern) =>
            (Script("echo took 999") with { Pattern = pattern })
                .Open()
                .Sample(Simulate.System(), 1, setup: new("elapsed_seconds"))[0];
        Assert.Equal(999, Timed("took (?<elapsed_seconds>.*)"));
        Assert.Contains("no line that matches", Assert.Throws<ModelFailedException>(() => Timed("converged")).Message);
    }

    [Fact]
    public void A_parameter_may_name_the_program()
    {
        var model = new CommandSpec(["{program}", "4"], _folder.Root) { Once = true }.Open();
        Assert.Equal([4], model.Sample(Simulate.System("program=echo"), 1));
    }

    [Theory]
    [InlineData("./absent", "there is no file './absent'")]
    [InlineData("./sim.sh", "is not executable")]
    [InlineData("sim.sh", "write './sim.sh'")]
    [InlineData("sh sim.sh", "no shell is used")]
    public void A_program_that_cannot_start_is_explained(string program, string message)
    {
        var model = (Script("echo 1") with { Arguments = [program] }).Open();
        Assert.Contains(message, Assert.Throws<ModelFailedException>(() => model.Sample(Simulate.System(), 1)).Message);
    }

    [Theory]
    [InlineData("{server}", "servers=1", "Did you mean 'servers'?")]
    [InlineData("{seed}", "seed=1", "rename it")]
    [InlineData("{text}", "text=a\0b", "NUL")]
    public void Placeholders_are_checked_against_each_system(string argument, string system, string message) =>
        Assert.Contains(message, Assert.Single(Script("", argument).Open().Check(Simulate.System(system))).Message);

    [Fact]
    public void An_unfit_description_is_refused_by_its_key()
    {
        var spec = Script("");
        Assert.Equal("model.pattern", (spec with { Pattern = "(" }).Refusal().Key);
        Assert.Equal("model.pattern", (spec with { Pattern = "a", Once = false }).Refusal().Key);
        Assert.Equal("model.command", (spec with { Arguments = [] }).Refusal().Key);
        Assert.Equal("model.command", (spec with { Arguments = ["./{solver}"], IsInstalled = true }).Refusal().Key);
        Assert.Contains("mode: once", (Script("", "--seed={seed}") with { Once = false }).Refusal().Message);
    }

    [Fact]
    public async Task The_fingerprint_follows_the_inputs_and_not_the_outputs()
    {
        Array.ForEach(["in.csv", "set.ini", "a.txt", "b.txt", "run.log"], name => _folder.Write(name, "abc"));
        (await TestProcess.RunAsync("mkfifo", _folder.Root, "pipe")).Expect(0);
        var model = Script(
                "",
                "-O",
                "in.csv",
                "--config=set.ini",
                "-o",
                "a.txt",
                "--output-file=b.txt",
                "run.log",
                "pipe",
                ".",
                "",
                new string('x', 5000)
            )
            .Open();

        var before = model.Fingerprint();
        _folder.Write("sim.sh", "echo 2");
        Assert.Equal(["in.csv", "set.ini", "sim.sh"], before.Keys);
        Assert.Equal("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", before["in.csv"]);
        Assert.Equal(["sim.sh"], model.Fingerprint().Except(before).Select(pair => pair.Key));
    }

    private CommandSpec Script(string script, params string[] arguments)
    {
        _folder.Write("sim.sh", script + "\n");
        return new(["sh", "sim.sh", .. arguments], _folder.Root) { Once = true };
    }
}
