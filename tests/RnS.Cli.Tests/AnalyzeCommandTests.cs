using System.Diagnostics;
using System.Text.Json;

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
        Assert.Contains("a fresh sample", words);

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

    [Fact]
    public async Task The_manual_shows_what_its_samples_print()
    {
        var manual = await File.ReadAllTextAsync(Repository.Path("docs", "analyze.md"));
        var sessions = manual.ReplaceLineEndings("\n").Split("```console\n$ rns ")[1..];
        Assert.NotEmpty(sessions);
        foreach (var session in sessions)
        {
            var parts = session.Split("```")[0].Split('\n', 2);
            var finished = (await TestProcess.RunRnsAsync(Repository.Path("examples"), parts[0].Split(' '))).Expect(0);
            Assert.Equal(parts[1], (finished.Error + finished.Output).ReplaceLineEndings("\n"));
        }
    }

    [Fact]
    public async Task It_reads_standard_input_beside_a_file_and_knows_a_flag_from_a_file()
    {
        using var folder = new TempFolder();
        folder.Write("a.txt", "system value\na 1.5\na 2.5");
        var tool = Path.Combine(Repository.Output("RnS.Cli"), "rns.dll");
        var start = new ProcessStartInfo("dotnet", [tool, "analyze", "a.txt", "-", "--goal", "MAX", "--json"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder.Root,
        };
        using var process = Process.Start(start)!;
        await process.StandardInput.WriteAsync("system,value\nb,7.5\nb,8.5");
        process.StandardInput.Close();
        var json = JsonSerializer.Deserialize<JsonElement>(await process.StandardOutput.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.Equal(8, json.GetProperty("selected")[0].GetProperty("estimate").GetDouble());
        Assert.Equal("standard input", json.GetProperty("reading")[1].GetProperty("file").GetString());

        var misspelt = await TestProcess.RunRnsAsync(folder.Root, "analyze", "a.txt", "--goal", "min", "--wdie");
        Assert.Contains("Did you mean '--wide'?", misspelt.Expect(2).Error);
    }
}
