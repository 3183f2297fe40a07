using System.Text;

namespace RnS.Cli.Tests;

public sealed class EncodingTests
{
    [Fact]
    public async Task A_run_says_that_it_assumed_a_code_page_and_takes_the_right_one()
    {
        using var folder = new TempFolder();
        folder.Write("e.yaml", "{goal: min, delta: 1, seed: 1, model: {builtin: distribution}, systems: {csv: d.csv}}");
        await File.WriteAllTextAsync(
            folder["d.csv"],
            "name,family,mean,sd\nСевер,normal,1,1\nЮг,normal,20,1",
            CodePagesEncodingProvider.Instance.GetEncoding(1251)!
        );

        var guessed = (await TestProcess.RunRnsAsync(folder.Root, "run", "e.yaml", "--json")).Expect(0);
        Assert.Contains("d.csv is not Unicode, so Windows-1252 was assumed", guessed.Error);

        var named = (
            await TestProcess.RunRnsAsync(folder.Root, "run", "e.yaml", "--json", "--encoding", "cp1251")
        ).Expect(0);
        Assert.Equal("Север", named.Json.GetProperty("selected")[0].GetProperty("name").GetString());
        Assert.DoesNotContain("assumed", named.Error);
    }
}
