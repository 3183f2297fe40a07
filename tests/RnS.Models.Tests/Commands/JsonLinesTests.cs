using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using RnS.Modelling;
using RnS.Models.Commands;

namespace RnS.Models.Tests.Commands;

/// <summary>
/// Real Python children. Each is the body of a loop over the requests r, with replication n; a right answer is n + 0.5.
/// Unless a test says otherwise, time passes only when the child calls <c>spend(milliseconds)</c>.
/// </summary>
public sealed class JsonLinesTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private int _retries;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_request_holds_the_system_and_the_seeds()
    {
        var system = new SimulatedSystem("é \"a\"\n", ("servers", 2), ("rate", 0.25), ("rule", "a\\b"), ("open", true));
        using var simulator = Model(Child("open('seen', 'w').write(line); answer()")).CreateSimulator(new());
        simulator.Sample(system, 5_000_000_000, 1);

        var request = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(_folder["seen"]));
        var streams = Simulate.Streams(system.Name);
        Assert.Equal(system.Name, request.GetProperty("system").GetString());
        Assert.Equal(
            """{"servers":2,"rate":0.25,"rule":"a\\b","open":true}""",
            request.GetProperty("params").GetRawText()
        );
        Assert.Equal(
            [5_000_000_000, streams.Seed53(5_000_000_000), streams.Seed31(5_000_000_000)],
            new[] { "replication", "seed", "seed31" }.Select(field => request.GetProperty(field).GetInt64())
        );
    }

    [Theory]
    [InlineData(
        "print('Welcome'); print(line, end=''); print({'id': r['id'], 'value': 9}); print('{'); print('{\"id\": 0, "
            + "\"value\": 9}'); answer()"
    )]
    [InlineData("sys.stderr.write('x' * 2_000_000); answer()")]
    [InlineData("sys.stdout.buffer.write(b'\\xff\\xfe' * 400_000 + b'\\n'); answer()")]
    [InlineData("print('\\ufeff' + json.dumps({'id': r['id'], 'value': n + 0.5, 'error': None}), end='\\r\\n')")]
    [InlineData("print(json.dumps({'id': r['id'], 'value': n + 0.5}))")]
    [InlineData("answer(); answer(value=9)")]
    public void Chatter_does_no_harm(string body)
    {
        Assert.Equal(Right(4), Run(Child(body), 4));
        Assert.Equal(0, _retries);
    }

    /// <summary>It answers nothing until it holds all ten requests, which only pipelining gives it.</summary>
    [Fact]
    public void Requests_are_pipelined_and_may_be_answered_in_any_order() =>
        Assert.Equal(
            Right(10),
            Run(
                Child(
                    "kept.append(r); [answer(id=q['id'], "
                        + "value=q['replication'] + 0.5) for q in reversed(kept) if len(kept) == 10]"
                ),
                10
            )
        );

    [Fact]
    public void Full_pipes_in_both_directions_do_not_deadlock() =>
        Assert.Equal(
            Right(3000),
            Model(Child("print(line); answer()")).Sample(Simulate.System($"text={new string('x', 2000)}"), 3000)
        );

    [Theory]
    [InlineData("if n == 2 and first_time(): sys.exit(1)\nanswer()", 1)]
    [InlineData("if n == 2 and first_time(): os.kill(os.getpid(), 9)\nanswer()", 1)]
    [InlineData(
        "if n == 2 and first_time(): print('{\"id\": %d, \"value\": 2' % r['id'], end=''); sys.exit(0)\nanswer()",
        1
    )]
    [InlineData("answer(error='no licence') if n == 2 and first_time() else answer()", 1)]
    [InlineData("answer(); sys.exit(0)", 4)]
    public void A_temporary_failure_gets_the_same_replication_again(string body, int retries)
    {
        Assert.Equal(Right(5), Run(Child(body), 5));
        Assert.Equal(retries, _retries);
    }

    [Theory]
    [InlineData(
        "sys.stderr.write('x\\n' * 500_000); raise ValueError('bad rate')",
        2,
        "exited with code 1",
        "ValueError: bad rate"
    )]
    [InlineData("answer(error='no licence')", 2, "reported an error: no licence", "attempts:  3")]
    [InlineData("answer(value=float('nan'))", 0, "other than a finite number", "NaN")]
    [InlineData("answer(value='12 minutes')", 0, "other than a finite number", "12 minutes")]
    [InlineData("answer(outputs={'a': 1, 'b': 2}, value=None)", 0, "several outputs (a, b)", "set 'output'")]
    [InlineData("print('x' * (2 ** 20 + 1))", 0, "longer than the limit of 1 MB", "command:")]
    public void A_lasting_failure_names_its_replication_and_keeps_earlier_values(
        string failure,
        int retries,
        string cause,
        string evidence
    )
    {
        using var simulator = Model(Child($"if n == 2: {failure}\nelse: answer()"))
            .CreateSimulator(new(OnRetry: () => _retries++));
        var values = new double[5];
        var error = Assert.Throws<ModelFailedException>(() =>
            simulator.Run(Simulate.System(), Simulate.Streams(), 0, values, default)
        );

        Assert.Equal(("a", 2L, retries), (error.SystemName, error.Replication, _retries));
        Assert.Equal(Right(2), values[..2]);
        Assert.All([cause, evidence, "model.py", $"directory: {_folder.Root}"], part =>
            Assert.Contains(part, error.Message)
        );
        Assert.InRange(error.Message.Length, 0, 10_000);
        Assert.Equal([7.5], simulator.Sample(Simulate.System(), 7, 1));
    }

    [Fact]
    public void A_hang_is_ended_by_the_timeout_and_retried()
    {
        Assert.Contains(
            "timeout of 0.3 s",
            Failure(Child("spend(301); time.sleep(600)") with { Timeout = TimeSpan.FromSeconds(0.3), Retries = 1 })
        );
        Assert.Equal(1, _retries);
    }

    /// <summary>
    /// Each replication takes 2 s of the 5 allowed, and the window 16. The line after an answer overfills the pipe, so
    /// the child cannot go on until the answer has been read. The real pause only lets the simulator look at the clock.
    /// </summary>
    [Fact]
    public void The_timeout_is_for_one_replication_and_not_for_its_window()
    {
        var child = Child("spend(2000); time.sleep(0.06); answer(); print('x' * 300_000)");
        Assert.Equal(Right(8), Run(child with { Timeout = TimeSpan.FromSeconds(5), Retries = 0 }, 8));
    }

    [Theory]
    [InlineData(
        "kept.append(open(1, 'w', closefd=False)); print(json.dumps({'id': r['id'], 'value': 1}), file=kept[-1])",
        "flush"
    )]
    [InlineData("print(json.dumps({'id': r['id'], 'result': 1}))", "\"result\": 1")]
    [InlineData("os.close(1); time.sleep(600)", "closed its standard output")]
    public void A_child_that_will_never_answer_is_found_out_with_no_timeout(string body, string message)
    {
        // A stuck child spends no time, so this clock moves whenever it is read.
        var model = new CommandModel(Child(body) with { Retries = 0 })
        {
            Clock = new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromSeconds(0.25) },
            Notify = _ => { },
        };
        Assert.Contains(message, Assert.Throws<ModelFailedException>(() => model.Sample(Simulate.System(), 1)).Message);
    }

    [Fact]
    public void A_long_silence_is_reported_once_and_the_wait_goes_on()
    {
        List<string> notices = [];
        var model = new CommandModel(
            Child("spend(11_000)\nwhile not os.path.exists('told'): time.sleep(0.05)\ntime.sleep(0.3); answer()")
        )
        {
            Clock = new ChildClock(_folder["clock"]),
            Notify = notice => notices.Add(File.ReadAllText(_folder.Write("told", notice))),
        };
        Assert.Equal(Right(1), model.Sample(Simulate.System(), 1));
        Assert.Contains("Set 'timeout'", Assert.Single(notices));
    }

    [Fact]
    public void The_batch_is_one_until_the_model_proves_cheap_and_again_once_it_is_slow()
    {
        using var simulator = Model(Child("spend(int(r['params']['cost'])); answer()")).CreateSimulator(new());

        // The first window includes the child's start, so it is not measured.
        simulator.Sample(Simulate.System("cost=2"), 0, 10);
        Assert.Equal(1, simulator.Batch);

        // Two replications of 2 ms fit in a batch of 5 ms.
        simulator.Sample(Simulate.System("cost=2"), 0, 10);
        Assert.Equal(2, simulator.Batch);

        simulator.Sample(Simulate.System("cost=20"), 0, 2);
        Assert.Equal(1, simulator.Batch);
    }

    [Fact]
    public void A_parameter_is_sent_in_another_letter_case_only_to_a_model_that_fails_without_it()
    {
        var system = Simulate.System("Nurses=2 DOCTORS=3");
        double Value(string code) =>
            Model(Child($"p = r['params']; answer(value={code})") with { Retries = 0 }).Sample(system, 1)[0];

        Assert.Equal(23, Value("10 * p['nurses'] + p['doctors']"));
        Assert.Equal(5, Value("sum(p.values())"));
        Assert.Contains(
            "KeyError: 'beds'",
            Assert.Throws<ModelFailedException>(() => Value("p['nurses'] + p['beds']")).Message
        );
    }

    [Theory]
    [InlineData("answer(value=r['params']['s'])", "it mentions 's', but the parameter is spelt 'S'")]
    [InlineData("raise ValueError('Seed must be between 0 and 2**32 - 1')", "Give them 'seed31'")]
    [InlineData("answer(error='supplied seed is not a valid integer')", "Give them 'seed31'")]
    public void A_common_mistake_is_pointed_out(string body, string hint)
    {
        var model = Model(Child(body) with { Retries = 0 });
        Assert.Contains(
            hint,
            Assert.Throws<ModelFailedException>(() => model.Sample(Simulate.System("S=2"), 1)).Message
        );
    }

    [Fact]
    public void Output_chooses_among_named_outputs() =>
        Assert.Equal(
            Right(2),
            Model(Child("answer(value=9, outputs={'idle': float('nan'), 'note': 'NaN', 'cost': n + 0.5})"))
                .Sample(Simulate.System(), 2, setup: new("cost"))
        );

    [Fact]
    public void An_idle_child_is_given_the_end_of_its_input_before_it_is_killed()
    {
        Run(Child("import atexit; atexit.register(first_time); answer()"), 1);
        Assert.True(File.Exists(_folder["been"]));
    }

    private static double[] Right(int count) => [.. Enumerable.Range(0, count).Select(n => n + 0.5)];

    /// <summary>
    /// Every child here exits as soon as its input ends, so the long grace only keeps a slow machine from killing it.
    /// </summary>
    private CommandModel Model(CommandSpec spec) =>
        new(spec) { Clock = new ChildClock(_folder["clock"]), ExitGrace = TimeSpan.FromMinutes(3) };

    private double[] Run(CommandSpec spec, int count) =>
        Model(spec).Sample(Simulate.System(), count, setup: new(OnRetry: () => _retries++));

    private string Failure(CommandSpec spec) => Assert.Throws<ModelFailedException>(() => Run(spec, 1)).Message;

    private CommandSpec Child(string body)
    {
        _folder.Write(
            "model.py",
            $$"""
            import json, os, sys, time
            kept = []
            def answer(**fields): print(json.dumps({'id': r['id'], 'value': n + 0.5, **fields}), flush=True)
            def spend(milliseconds):
                with open('clock', 'a') as clock: clock.write('.' * milliseconds)
            def first_time(): return not os.path.exists('been') and bool(open('been', 'w'))
            for line in sys.stdin:
                r = json.loads(line); n = r['replication']
                {{body.Replace("\n", "\n    ")}}
            """
        );
        return new([Programs.Python, "-S", "model.py"], _folder.Root);
    }

    /// <summary>A clock that a child process moves: each byte in its file is a millisecond.</summary>
    private sealed class ChildClock(string path) : TimeProvider
    {
        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => File.Exists(path) ? new FileInfo(path).Length : 0;
    }
}
