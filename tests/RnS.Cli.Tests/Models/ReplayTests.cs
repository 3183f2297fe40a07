using RnS.Experiments.Files;
using RnS.Storage;

namespace RnS.Cli.Tests.Models;

public sealed class ReplayTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Experiment _flowLine = ExperimentReader.Load(Repository.Path("examples", "flow-line.yaml"), new());

    public ReplayTests() => _folder.Write(RunDocuments.Experiment, _flowLine.Resolved);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public async Task A_flow_line_replication_has_the_same_bits_with_narrower_vectors_or_none(string feature)
    {
        var study = _flowLine.Study;
        var values = new double[8];
        var system = study.Systems.ToList().FindIndex(design => design.Name == "6-7-7-12-8");
        using var simulator = study.Model.CreateSimulator(new());
        simulator.Run(study.Systems[system], study.Streams(system), 0, values, default);

        using var replay = TestProcess.Rns(
            ["replay", ".", "--system", "6-7-7-12-8", "--replication", "7", "--json"],
            _folder.Root,
            new Dictionary<string, string> { [feature] = "0" }
        );
        Assert.Equal(values[7], (await replay.FinishAsync()).Expect(0).Json.GetProperty("value").GetDouble());
    }

    [Theory]
    [InlineData(".", "6-7-7-12-8x", "0", "Did you mean '6-7-7-12-8'?")]
    [InlineData(".", "6-7-7-12-8", "-1", "0 or more")]
    [InlineData("absent", "6-7-7-12-8", "0", "not a run directory")]
    public async Task A_wrong_address_is_bad_input(
        string directory,
        string system,
        string replication,
        string message
    ) =>
        Assert.Contains(
            message,
            (
                await TestProcess.RunRnsAsync(
                    _folder.Root,
                    "replay",
                    directory,
                    "--system",
                    system,
                    "--replication",
                    replication
                )
            )
                .Expect(2)
                .Error
        );
}
