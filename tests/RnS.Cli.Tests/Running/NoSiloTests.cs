namespace RnS.Cli.Tests.Running;

/// <summary>
/// Runs a copy of the tool whose Orleans runtime is an empty file, so that anything that starts a silo fails.
/// </summary>
public sealed class NoSiloTests
{
    [Fact]
    public async Task Help_plan_and_analyze_start_no_silo()
    {
        using var folder = new TempFolder();
        foreach (var file in Directory.GetFiles(Repository.Output("RnS.Cli")))
        {
            File.Copy(file, folder[Path.GetFileName(file)]);
        }

        folder.Write("Orleans.Runtime.dll", "");
        folder.Write("results.csv", "system,value\na,1\na,2\nb,5\nb,7\n");
        var experiment = Repository.Path("examples", "slippage.yaml");
        Task<Finished> Rns(params string[] arguments) =>
            TestProcess.RunAsync("dotnet", folder.Root, ["rns.dll", .. arguments]);

        Assert.Contains("resume", (await Rns("--help")).Expect(0).Output);
        Assert.Contains("rinott", (await Rns("plan", experiment)).Expect(0).Output);
        Assert.Contains(
            "possible_best",
            (await Rns("analyze", "results.csv", "--goal", "maximize", "--json")).Expect(0).Output
        );
        Assert.Contains("Orleans.Runtime", (await Rns("run", experiment)).Expect(1).Error);
    }
}
