using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace RnS.Experiments.Documents;

/// <summary>
/// Reads one YAML document. An alias shares its anchor's nodes, but counts towards the limits on size and depth as if
/// it were written out.
/// </summary>
internal sealed partial class YamlNodeReader(string source, InputErrors errors)
{
    /// <summary>What a node adds to the document's size, in characters, besides its text.</summary>
    private const int NodeWeight = 8;
    private readonly Dictionary<AnchorName, (Node Node, long Size, int Height)> _anchors = [];
    private readonly LiteralPool _literals = new();
    private long _size;
    private long _aliased;
    private int _deepest;

    public Node Read(string text)
    {
        var parser = new Parser(new StringReader(text));
        try
        {
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _))
            {
                return new(null, 1);
            }

            var root = Value(parser, 0);
            parser.Consume<DocumentEnd>();
            while (parser.TryConsume<DocumentStart>(out var next))
            {
                if (Value(parser, 0).Content is not null)
                {
                    throw InputErrors.Fatal(
                        source,
                        next.Start.Line,
                        "A second document starts here. A file holds one experiment."
                    );
                }

                parser.Consume<DocumentEnd>();
            }

            return root;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            var line = Math.Max(1, (error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1);
            var hint = "";
            var space = WrongWhiteSpace().Match(text);
            if (space.Success)
            {
                line = 1 + text.AsSpan(0, space.Index).Count('\n');
                hint = " This line has a tab or a no-break space where YAML needs ordinary spaces.";
            }

            var cause = error is YamlException ? error.Message : "Check the brackets and quotes.";
            throw InputErrors.Fatal(source, line, $"This is not valid YAML. {cause}{hint}");
        }
    }

    [GeneratedRegex(@"^ *[\t\u00A0]|:\u00A0", RegexOptions.Multiline)]
    private static partial Regex WrongWhiteSpace();

    private Node Value(Parser parser, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return Expand(alias, depth);
        }

        var start = parser.Consume<NodeEvent>();
        var line = (int)start.Start.Line;
        var sizeBefore = _size;
        var deepestBefore = _deepest;
        _deepest = start is Scalar ? depth : depth + 1;
        _size += NodeWeight + ((start as Scalar)?.Value.Length ?? 0);
        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
        {
            errors.Add(
                line,
                $"The tag {InputErrors.Quote(start.Tag.Value)} means nothing here. "
                    + "Put text that starts with '!' in quotes."
            );
        }

        if (start is not Scalar && depth >= Node.MaxDepth)
        {
            throw Node.TooDeep(source, line);
        }

        var node = new Node(
            start switch
            {
                Scalar scalar when scalar.Style != ScalarStyle.Plain || scalar.Tag == "tag:yaml.org,2002:str" =>
                    scalar.Value,
                Scalar { Value: "" or "~" or "null" or "Null" or "NULL" } => null,
                Scalar scalar => _literals.Get(scalar.Value.AsSpan().Trim()),
                SequenceStart => Items(parser, depth + 1),
                _ => Members(parser, depth + 1),
            },
            line
        );
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (node, _size - sizeBefore, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private Node Expand(AnchorAlias alias, int depth)
    {
        var line = (int)alias.Start.Line;
        if (!_anchors.TryGetValue(alias.Value, out var anchor))
        {
            throw InputErrors.Fatal(
                source,
                line,
                $"No complete anchor {InputErrors.Quote("&" + alias.Value)} comes before this alias."
            );
        }

        _size += anchor.Size;
        _aliased += anchor.Size;
        _deepest = Math.Max(_deepest, depth + anchor.Height);
        if (_deepest > Node.MaxDepth)
        {
            throw Node.TooDeep(source, line);
        }

        if (_aliased > Document.MaxWrittenBytes)
        {
            throw InputErrors.Fatal(source, line, "Aliases expand to more than 16 MB. Use 'count', a grid or a table.");
        }

        return anchor.Node with
        {
            Line = line,
        };
    }

    private Node[] Items(Parser parser, int depth)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Value(parser, depth));
        }

        return [.. items];
    }

    private Map Members(Parser parser, int depth)
    {
        List<(string Key, Node Value)> own = [],
            merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = Value(parser, depth);
            var value = Value(parser, depth) with { Line = key.Line };
            var bases = key.Content is Literal { Text: "<<" } ? value.Items ?? [value] : null;
            if (bases is not null && bases.All(node => node.Map is not null))
            {
                // This is YAML's merge key, which brings in the members of other maps.
                merged.AddRange(bases.SelectMany(node => node.Map!.Members));
            }
            else if (key.Text is { } name)
            {
                own.Add((name, value));
            }
            else
            {
                errors.Add(key.Line, $"A key must be a word, not {key}.");
            }
        }

        var map = Map.Distinct(own, errors);
        return merged.Count == 0 ? map : Map.From(map.Members.Concat(merged).DistinctBy(member => member.Item1));
    }
}
