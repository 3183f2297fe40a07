namespace RnS.Cli.Tests.Models;

public sealed class ExampleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// The good picks are all those within delta of the best: for the clinic by 3,000 days of each rival plan, for the
    /// inventory by exact recursion over the stock's distribution, and for the pumps by the renewal-reward theorem.
    /// </summary>
    [Theory]
    [InlineData("clinic/experiment.yaml", @"^3N\+3D$")]
    [InlineData("inventory/experiment.yaml", "^reorder_point=(15,order_up_to=5[0-4]|20,order_up_to=5[2-6])$")]
    [InlineData("maintenance/experiment.yaml", "^age=500$")]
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
}
