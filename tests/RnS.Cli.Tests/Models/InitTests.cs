namespace RnS.Cli.Tests.Models;

public sealed class InitTests : IDisposable
{
    /// <summary>A culture that the model names is a real one, and its default is the invariant one.</summary>
    private const string Chatter = """
        "chatter " + 0.5.ToString(new System.Globalization.CultureInfo("de-DE")) + " " + 0.5
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("python")]
    [InlineData("R")]
    public async Task A_starter_runs_and_is_named_after_its_folder(string language)
    {
        (await TestProcess.RunRnsAsync(_folder.Root, "init", "ward #2: Łódź/", "--language", language)).Expect(0);
        Assert.StartsWith("ward #2: Łódź: race", (await AssertSelectsAsync("ward #2: Łódź/experiment.yaml")).Error);
    }

    [Fact]
    public async Task The_CSharp_starter_builds_with_no_feed_and_its_printing_stays_out_of_the_result()
    {
        var files = (await TestProcess.RunRnsAsync(_folder.Root, "init", "my study", "--language", "csharp", "--json"))
            .Expect(0)
            .Json.GetProperty("files");
        Assert.All(files.EnumerateArray(), file => Assert.True(File.Exists(_folder[file.GetString()!])));
        _folder.Write("nuget.config", "<configuration><packageSources><clear /></packageSources></configuration>");
        _folder.Write(
            "my study/Model.cs",
            File.ReadAllText(_folder["my study/Model.cs"])
                .Replace("var stay =", $"Console.WriteLine({Chatter}); var stay =")
        );

        (
            await TestProcess.RunAsync(
                "dotnet",
                _folder["my study"],
                "build",
                "--disable-build-servers",
                "-warnaserror",
                "-p:RunAnalyzers=false"
            )
        ).Expect(0);
        Assert.Contains("chatter 0,5 0.5", (await AssertSelectsAsync("my study/experiment.yaml")).Error);

        using var withoutCultures = TestProcess.Rns(
            ["replay", "runs/my-study-1", "--system", "servers=4", "--replication", "0"],
            _folder.Root,
            new Dictionary<string, string> { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" }
        );
        Assert.Contains("chatter 0.5 0.5", (await withoutCultures.FinishAsync()).Expect(0).Error);
    }

    [Fact]
    public async Task Nothing_is_written_if_any_file_is_in_the_way()
    {
        var mine = _folder.Write("model.py", "mine");
        Assert.Contains(
            "model.py already exists",
            (await TestProcess.RunRnsAsync(_folder.Root, "init")).Expect(2).Error
        );
        Assert.Equal([mine], Directory.GetFileSystemEntries(_folder.Root));
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    /// <summary>By Erlang's formula, three, four and five servers cost 10.22, 9.43 and 10.10.</summary>
    private async Task<Finished> AssertSelectsAsync(string experiment)
    {
        var finished = (await TestProcess.RunRnsAsync(_folder.Root, "run", experiment, "--json")).Expect(0);
        Assert.Equal("servers=4", finished.Json.GetProperty("selected")[0].GetProperty("name").GetString());
        Assert.Empty(finished.Json.GetProperty("warnings").EnumerateArray());
        return finished;
    }
}
