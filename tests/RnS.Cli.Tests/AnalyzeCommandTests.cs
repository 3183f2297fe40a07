namespace RnS.Cli.Tests;

public sealed class AnalyzeCommandTests
{
    [Fact]
    public async Task It_answers_in_words_and_in_json_and_refuses_bad_input()
    {
        using var folder = new TempFolder();
        folder.Write(
            "r.csv",
            "Ward;Day;Shift;Wait\n007;1;am;2,5\n007;2;am;3\n007;3;am;2,6\nb;1;am;2,4\nb;2;am;3,9\nb;3;am;3,1\nb;1;pm;0"
        );
        string[] common =
        [
            "analyze",
            "r.csv",
            "--goal",
            "minimize",
            "--system",
            "ward",
            "--value",
            "wait",
            "--replication",
            "day",
        ];

        var words = (await TestProcess.RunRnsAsync(folder.Root, [.. common, "--where", "shift=am", "--delta", "0.01"]))
            .Expect(0)
            .Output;
        Assert.StartsWith(
            "'007' leads, with the lowest mean: 2.7 (n = 3).\nWith 95% confidence the best is one of 2",
            words
        );
        Assert.Contains("more replications", words);

        var json = (
            await TestProcess.RunRnsAsync(
                folder.Root,
                [.. common, "--where", "shift=am", "--paired", "--confidence", "0.8", "--json"]
            )
        )
            .Expect(0)
            .Json;
        Assert.Equal("007", Assert.Single(json.GetProperty("possible_best").EnumerateArray()).GetString());

        Assert.Contains("--where Shift=am", (await TestProcess.RunRnsAsync(folder.Root, common)).Expect(2).Error);
    }
}
