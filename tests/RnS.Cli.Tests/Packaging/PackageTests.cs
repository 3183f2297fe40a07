using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RnS.Cli.Tests.Packaging;

/// <summary>RnS as a newcomer gets it: from packages or a clone, outside this checkout.</summary>
public sealed class PackageTests : IDisposable
{
    /// <summary>The libraries of release 1.0.0. Programs refer to them by these ids, so none may go away.</summary>
    private static readonly string[] ReleasedLibraries =
    [
        "RnS.Core",
        "RnS.Models",
        "RnS.Experiments",
        "RnS.Grains",
        "RnS.Hosting",
    ];

    private readonly TempFolder _folder = new();

    /// <summary>No build node outlives its command.</summary>
    private readonly Dictionary<string, string> _environment = new() { ["MSBUILDDISABLENODEREUSE"] = "1" };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_released_packages_resolve_and_the_tool_and_the_library_make_the_same_selection()
    {
        await CreateFeedAsync();
        await AssertReleasedLibrariesRestoreAsync();
        await AssertToolAndLibraryAgreeAsync();
    }

    private async Task CreateFeedAsync()
    {
        await DotnetAsync(
            Repository.Root,
            "pack",
            "--no-build",
            "-m:1",
            "-c",
            new DirectoryInfo(AppContext.BaseDirectory).Name,
            "-o",
            _folder["feed"]
        );
        var packages = Directory.GetFiles(_folder["feed"]);
        Assert.Equal(Directory.GetDirectories(Repository.Path("src"), "RnS.*").Length, packages.Length);
        Assert.All(packages, package =>
        {
            using var archive = ZipFile.OpenRead(package);
            Assert.NotNull(archive.GetEntry("README.md"));
            Assert.InRange(new FileInfo(package).Length, 1, 40_000_000);
        });

        // An empty cache keeps out any earlier copy of RnS. Other packages come from the cache that built this
        // checkout.
        var cache = JsonNode.Parse(
            await File.ReadAllTextAsync(Repository.Path("artifacts", "obj", "RnS.Core", "project.assets.json"))
        )!["project"]!["restore"]!["packagesPath"];
        _environment["NUGET_PACKAGES"] = _folder["cache"];
        _folder.Write(
            "nuget.config",
            $"""
            <configuration>
              <packageSources>
                <clear />
                <add key="feed" value="{_folder["feed"]}" />
                <add key="cache" value="{cache}" />
              </packageSources>
              <packageSourceMapping>
                <clear />
                <packageSource key="feed"><package pattern="RnS.*" /></packageSource>
                <packageSource key="cache"><package pattern="*" /></packageSource>
              </packageSourceMapping>
            </configuration>
            """
        );
    }

    private async Task AssertReleasedLibrariesRestoreAsync()
    {
        var references = ReleasedLibraries.Select(id => $"""<PackageReference Include="{id}" Version="*" />""");
        _folder.Write(
            "user/User.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup>{string.Concat(references)}</ItemGroup>
            </Project>
            """
        );
        await DotnetAsync(_folder["user"], "restore");

        // Storage and Reports were part of RnS.Experiments in that release, and now come along as dependencies.
        var restored = Directory.GetDirectories(_folder["cache"], "rns.*").Select(Path.GetFileName);
        string[] expected = [.. ReleasedLibraries, "RnS.Storage", "RnS.Reports"];
        Assert.Equal(expected.Select(id => id.ToLowerInvariant()).Order(), restored.Order());
    }

    private async Task AssertToolAndLibraryAgreeAsync()
    {
        await DotnetAsync(_folder.Root, "tool", "install", "RnS.Cli", "--tool-path", _folder["tool"]);

        var blocks = Regex
            .Matches(
                await File.ReadAllTextAsync(Repository.Path("docs", "library.md")),
                "```csharp\n(.*?)```",
                RegexOptions.Singleline
            )
            .Select(block => block.Groups[1].Value)
            .ToList();
        _folder.Write(
            "app/Program.cs",
            string.Concat([
                .. blocks[..^1],
                "Console.WriteLine((result with { Timing = null }).ToJson());\n",
                blocks[^1],
            ])
        );
        _folder.Write(
            "app/App.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="RnS.Core" Version="*" /></ItemGroup>
            </Project>
            """
        );
        await DotnetAsync(_folder["app"], "build", "-o", _folder["built"]);
        var lines = (await DotnetAsync(_folder.Root, _folder["built/App.dll"])).Output.Split('\n', 4);

        var systems = Enumerable.Range(1, 20).Select(i => $"{{name: stock-{5 * i}, stock: {5 * i}}}");
        _folder.Write(
            "stall.yaml",
            $"goal: maximize\ndelta: 5\nseed: 1\nmodel: {{assembly: built/App.dll, type: Newsstand}}\n"
                + $"systems: [{string.Join(", ", systems)}]"
        );
        var ofTool = JsonNode
            .Parse(
                (await TestProcess.RunAsync(_folder["tool/rns"], _folder.Root, "run", "stall.yaml", "--json"))
                    .Expect(0)
                    .Output
            )!
            .AsObject();
        ofTool.Remove("timing");

        // The expected profit of a stock q is 3q − q²/50, which is within 5 of its peak from 60 to 90.
        Assert.InRange((int)ofTool["selected"]![0]!["params"]!["stock"]!, 60, 90);
        Assert.All(lines[..3], line =>
            Assert.Equal($"{ofTool["selected"]![0]!["name"]} after {ofTool["replications"]} replications", line)
        );
        Assert.Equal(ofTool.ToJsonString(), JsonNode.Parse(lines[3])!.ToJsonString());
    }

    [Fact]
    public async Task The_run_command_of_the_readme_works_in_a_clone()
    {
        const string Command = "dotnet run --project src/RnS.Cli -- run examples/flow-line.yaml";
        (
            await TestProcess.RunAsync("git", _folder.Root, "clone", new Uri(Repository.Root).AbsoluteUri, "clone")
        ).Expect(0);
        var output = (await DotnetAsync(_folder["clone"], Command.Split(' ')[1..])).Output;

        Assert.InRange(
            FlowLineTruth.Throughput(Regex.Match(output, @"Selected: (\S+)").Groups[1].Value),
            FlowLineTruth.Throughput("6-7-7-12-8") - 0.1,
            6
        );
        Assert.Contains("With 95% confidence", output);
        Assert.Contains(Command, await File.ReadAllTextAsync(_folder["clone/README.md"]));
    }

    private async Task<Finished> DotnetAsync(string directory, params string[] arguments)
    {
        using var process = new TestProcess("dotnet", arguments, directory, _environment);
        return (await process.FinishAsync()).Expect(0);
    }
}
