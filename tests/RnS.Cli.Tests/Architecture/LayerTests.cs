namespace RnS.Cli.Tests.Architecture;

/// <summary>Holds the layers that <c>docs/architecture.md</c> describes.</summary>
public sealed class LayerTests
{
    /// <summary>A project may refer only to those before it.</summary>
    private static readonly string[] Layers =
    [
        "RnS.Core",
        "RnS.Models",
        "RnS.Experiments",
        "RnS.Storage",
        "RnS.Reports",
        "RnS.Grains",
        "RnS.Hosting",
        "RnS.Cli",
    ];

    public static TheoryData<string> Projects => [.. Layers];

    [Fact]
    public void Every_project_has_a_layer() =>
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(Repository.Path("src"), "RnS.*").Select(Path.GetFileName).Order()
        );

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_refers_only_to_earlier_layers(string project)
    {
        var later = Layers.SkipWhile(layer => layer != project);

        Assert.Empty(new SourceProject(project).Dependencies().Intersect(later));
    }

    [Theory]
    [InlineData("RnS.Core", "Orleans")]
    [InlineData("RnS.Grains", "RnS.Reports")]
    [InlineData("RnS.Grains", "OxyPlot")]
    public void A_project_does_not_reach(string project, string forbidden)
    {
        bool IsForbidden(string dependency) => dependency.Contains(forbidden, StringComparison.Ordinal);

        Assert.DoesNotContain(new SourceProject(project).Dependencies(), IsForbidden);

        // The tool reaches everything, so this fails if the forbidden name is misspelled or has changed.
        Assert.Contains(new SourceProject("RnS.Cli").Dependencies(), IsForbidden);
    }

    [Fact]
    public void Procedures_know_nothing_of_the_engine()
    {
        string[] forbidden = ["Engine", "Scheduling", "Results", "Library"];
        var uses = new SourceProject("RnS.Core").Folders().Uses.Where(use => IsInCore(use.From, "Procedures")).ToList();

        Assert.NotEmpty(uses);
        AssertNone(uses.Where(use => forbidden.Any(folder => IsInCore(use.To, folder))).Select(use => use.ToString()));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_depend_on_each_other(string project) =>
        AssertNone(new SourceProject(project).Folders().Cycles());

    [Fact]
    public void A_cycle_is_found_and_named_though_all_its_types_share_a_namespace()
    {
        (string, string)[] files =
        [
            ("P/First.cs", "class First { public const int Size = 1; Second Next() => null; }"),
            ("P/A/Second.cs", "class Second { int Count() => 2.Twice(); }"),
            ("P/A/B/Third.cs", "static class Third { public static int Twice(this int n) =>\n n * First.Size; }"),
            ("P/C/Outside.cs", "class Outside { First first; }"),
        ];

        Assert.Equal(
            """
            P -> P/A -> P/A/B -> P
              P/First.cs:1 uses Second of P/A
              P/A/Second.cs:1 uses int.Twice() of P/A/B
              P/A/B/Third.cs:2 uses First of P
            """,
            Assert.Single(SourceProject.Analyze("P", files).Cycles())
        );
        Assert.Empty(SourceProject.Analyze("P", files[..2]).Cycles());
    }

    private static bool IsInCore(string folder, string top) =>
        $"{folder}/".StartsWith($"RnS.Core/{top}/", StringComparison.Ordinal);

    /// <summary><c>Assert.Empty</c> would cut the descriptions short.</summary>
    private static void AssertNone(IEnumerable<string> violations)
    {
        var report = string.Join('\n', violations);
        Assert.True(report.Length == 0, report);
    }
}
