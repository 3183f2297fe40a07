namespace RnS.Cli.Tests.Models;

public sealed class ExampleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// The good picks are all those within delta of the best: for the clinic by 3,000 days of each rival plan, for the
    /// inventory by exact recursion over the stock's distribution, for the pumps by the renewal-reward theorem,
    /// for the filter by integrating 1/(2πRC) over the tolerances, and for the bakery by summing over the demand.
    /// </summary>
    [Theory]
    [InlineData("clinic/experiment.yaml", @"^3N\+3D$")]
    [InlineData("inventory/experiment.yaml", "^reorder_point=(15,order_up_to=5[0-4]|20,order_up_to=5[2-6])$")]
    [InlineData("maintenance/experiment.yaml", "^age=500$")]
    [InlineData("filter/experiment.yaml", "^18k 10n$")]
    [InlineData("newsvendor/experiment.yaml", "^loaves=1[12]0$")]
    [InlineData("slippage.yaml", "^best$")]
    public async Task An_example_selects_a_good_system(string example, string good)
    {
        var result = (
            await TestProcess.RunRnsAsync(_folder.Root, "run", Repository.Path("examples", example), "--json")
        )
            .Expect(0)
            .Json;
        Assert.Matches(good, result.GetProperty("selected")[0].GetProperty("name").GetString());
        Assert.True(result.GetProperty("guarantee").GetProperty("met").GetBoolean());
        Assert.DoesNotContain("seed", result.GetProperty("warnings").GetRawText());
    }

    /// <summary>Which setting is fastest depends on the machine, so the run has a small fixed budget.</summary>
    [Fact]
    public async Task The_compression_example_times_only_settings_that_fit()
    {
        foreach (var file in Directory.GetFiles(Repository.Path("examples", "compression")))
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }

        var listed = File.ReadAllText(_folder["fitting.csv"]);
        Assert.Contains("too large", (await TestProcess.RunAsync("sh", _folder.Root, "fitting.sh")).Expect(0).Output);
        Assert.Equal(listed, File.ReadAllText(_folder["fitting.csv"]));

        string[] run = ["run", "experiment.yaml", "--procedure", "equal", "--budget", "15", "--json"];
        var pick = (await TestProcess.RunRnsAsync(_folder.Root, run)).Expect(0).Json.GetProperty("selected")[0];
        Assert.True(pick.GetProperty("estimate").GetDouble() > 0);
        var measure = $"{pick.GetProperty("name").GetString()} --stdout sample.txt >small";
        (await TestProcess.RunAsync("sh", _folder.Root, "-c", measure)).Expect(0);
        Assert.InRange(new FileInfo(_folder["small"]).Length, 1, 5000);
    }
}
