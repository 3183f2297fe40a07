using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace RnS.Cli.Tests.Architecture;

/// <summary>A project under <c>src</c>, as it was last restored and built.</summary>
internal sealed class SourceProject(string name)
{
    /// <summary>The compiler's errors for a type or a namespace that it cannot find.</summary>
    private static readonly string[] UnresolvedErrors = ["CS0234", "CS0246"];

    /// <summary>The assemblies that this test process can load, which include all that any project refers to.</summary>
    private static readonly List<PortableExecutableReference> Assemblies =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Every project and package that it refers to, directly or through another.</summary>
    public IEnumerable<string> Dependencies()
    {
        var assets = JsonNode.Parse(File.ReadAllText(Repository.Path("artifacts", "obj", name, "project.assets.json")));
        return assets!["libraries"]!.AsObject().Select(library => library.Key.Split('/')[0]);
    }

    public FolderGraph Folders()
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        var globalUsings = Repository.Path("artifacts", "obj", name, configuration, $"{name}.GlobalUsings.g.cs");
        var files = Directory
            .GetFiles(Repository.Path("src", name), "*.cs", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Append(globalUsings)
            .Select(path => (Path.GetRelativePath(Repository.Path("src"), path), File.ReadAllText(path)));
        return Analyze(name == "RnS.Cli" ? "rns" : name, files);
    }

    public static FolderGraph Analyze(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        var compilation = CSharpCompilation.Create(
            assembly,
            files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)),
            Assemblies.Where(reference => Path.GetFileNameWithoutExtension(reference.FilePath) != assembly)
        );

        // Source generators do not run here, so some errors are expected. A type that is not found would hide uses.
        Assert.DoesNotContain(compilation.GetDeclarationDiagnostics(), error => UnresolvedErrors.Contains(error.Id));
        return new(compilation);
    }
}
