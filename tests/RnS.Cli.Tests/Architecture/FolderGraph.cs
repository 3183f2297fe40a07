using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RnS.Cli.Tests.Architecture;

/// <summary>
/// One place at which code in the folder <see cref="From"/> uses something declared in <see cref="To"/>.
/// </summary>
internal sealed record FolderUse(string From, string To, string Place, string Symbol)
{
    public override string ToString() => $"{Place} uses {Symbol} of {To}";
}

/// <summary>
/// Which folders of a project use which. It goes by the compiler's binding of each name, since a namespace does not
/// tell a type's folder.
/// </summary>
internal sealed class FolderGraph(CSharpCompilation compilation)
{
    /// <summary>The first use for each pair of folders.</summary>
    public IReadOnlyList<FolderUse> Uses { get; } =
    [
        .. compilation
            .SyntaxTrees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))
            .DistinctBy(use => (use.From, use.To)),
    ];

    /// <summary>Describes the shortest cycle through each folder that lies on one, with a use for each step.</summary>
    public IEnumerable<string> Cycles() =>
        Uses.Select(use => use.From)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Select(ShortestCycle)
            .OfType<FolderUse[]>()
            .DistinctBy(cycle => string.Join(' ', cycle.Select(use => use.From).Order(StringComparer.Ordinal)))
            .Select(Describe);

    private static string Describe(FolderUse[] cycle) =>
        string.Join(" -> ", cycle.Select(use => use.From).Append(cycle[0].From))
        + string.Concat(cycle.Select(use => $"\n  {use}"));

    private static string FolderOf(SyntaxTree tree) => Path.GetDirectoryName(tree.FilePath)!.Replace('\\', '/');

    private static IEnumerable<FolderUse> UsesIn(SemanticModel model)
    {
        var tree = model.SyntaxTree;
        var from = FolderOf(tree);
        var mentions = tree.GetRoot()
            .DescendantNodes()
            .Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax);
        foreach (var mention in mentions)
        {
            var binding = model.GetSymbolInfo(mention);
            var symbol = binding.Symbol ?? binding.CandidateSymbols.FirstOrDefault();

            // A namespace has no one folder, and the element names of a tuple belong to no type.
            if (
                symbol
                is null
                    or INamespaceSymbol
                    or ITypeSymbol { IsTupleType: true }
                    or { ContainingType.IsTupleType: true }
            )
            {
                continue;
            }

            var declaration = symbol.Locations.FirstOrDefault(location => location.IsInSource)?.SourceTree;
            if (declaration is not null && FolderOf(declaration) != from)
            {
                var line = mention.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
                var name = symbol.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);
                yield return new(from, FolderOf(declaration), $"{tree.FilePath}:{line}", name);
            }
        }
    }

    /// <summary>A breadth-first search for a way back to the start. Null if there is none.</summary>
    private FolderUse[]? ShortestCycle(string start)
    {
        var reached = new HashSet<string>();
        var paths = new Queue<FolderUse[]>([
            [],
        ]);
        while (paths.TryDequeue(out var path))
        {
            var end = path.Length == 0 ? start : path[^1].To;
            foreach (var use in Uses.Where(use => use.From == end))
            {
                if (use.To == start)
                {
                    return [.. path, use];
                }

                if (reached.Add(use.To))
                {
                    paths.Enqueue([.. path, use]);
                }
            }
        }

        return null;
    }
}
