using System.Text;
using CsCheck;
using RnS.Models.Processes;

namespace RnS.Models.Tests.Processes;

public sealed class ChildLifetimeTests : IDisposable
{
    /// <summary>
    /// A busy child with a plain grandchild, one in a session of its own, and one whose parent is gone.
    /// </summary>
    private const string ProcessTree =
        "sleep 600 & a=$!; setsid sleep 600 & b=$!; c=$(sleep 600 >/dev/null & echo $!); echo $$ $a $b $c >ids; wait";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Cancellation_kills_a_busy_child_and_all_its_descendants(bool once)
    {
        using var simulator = (Shell(ProcessTree) with { Once = once }).Open().CreateSimulator(new());
        using var cancellation = new CancellationTokenSource();
        var running = Task.Factory.StartNew(
            () => simulator.Run(Simulate.System(), Simulate.Streams(), 0, new double[5000], cancellation.Token),
            TaskCreationOptions.LongRunning
        );
        var ids = await Programs.ReadIdsAsync(_folder["ids"]);
        Assert.Equal(4, ids.Count(Programs.IsRunning));

        await cancellation.CancelAsync();
        await Assert.ThrowsAsync<OperationCanceledException>(() => running.WaitAsync(TimeSpan.FromMinutes(3)));
        await TestProcess.UntilAsync("all are dead", () => !ids.Any(Programs.IsRunning));
    }

    [Fact]
    public async Task A_child_that_ignores_the_end_of_its_input_is_killed_on_disposal()
    {
        Shell("""trap '' TERM; read request; echo $$ >ids; echo '{"id":1,"value":1}'; sleep 600""")
            .Open()
            .Sample(Simulate.System(), 1);
        Assert.False(Programs.IsRunning(Assert.Single(await Programs.ReadIdsAsync(_folder["ids"]))));
    }

    [Fact]
    public void Secrets_are_kept_from_a_child()
    {
        string[] names = ["RNS_SAMPLE_SECRET", "OTEL_EXPORTER_SAMPLE_HEADERS", "MODEL_SAMPLE_SETTING"];
        Array.ForEach(names, name => Environment.SetEnvironmentVariable(name, "1"));
        var model = (Shell($"echo ${names[0]} ${names[1]} ${names[2]}") with { Once = true }).Open();
        Assert.Equal([1], model.Sample(Simulate.System(), 1));
    }

    [Fact]
    public void Lines_of_any_length_up_to_the_limit_are_split_exactly() =>
        Gen.OneOf(Gen.Int[0, 40], Gen.Int[16_380, 16_390], Gen.Int[LineSplitter.MaxLine - 1, LineSplitter.MaxLine + 1])
            .Array[0, 5]
            .Check(
                lengths =>
                {
                    List<int> seen = [];
                    using var stream = new MemoryStream(
                        Encoding.ASCII.GetBytes(string.Concat(lengths.Select(length => new string('x', length) + "\n")))
                    );
                    Assert.Equal(
                        lengths.All(length => length <= LineSplitter.MaxLine),
                        LineSplitter.Read(stream, line => seen.Add(line.Count((byte)'x')))
                    );
                    Assert.Equal(lengths.TakeWhile(length => length <= LineSplitter.MaxLine), seen);
                },
                cases: 60
            );

    private CommandSpec Shell(string script) => new(["sh", "-c", script], _folder.Root);
}
