using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace RnS.Experiments.Documents;

/// <summary>Reads JSON, with comments and trailing commas allowed. It is the quick path for resolved experiments.</summary>
internal sealed class JsonNodes(string source, Faults faults)
{
    private readonly LiteralPool _literals = new();
    private readonly List<Node> _pending = [];
    private byte[] _bytes = [];
    private string[] _lastKeys = [];
    private int _counted,
        _line = 1;

    public Node Read(ReadOnlySpan<char> text)
    {
        _bytes = new byte[Encoding.UTF8.GetByteCount(text)];
        Encoding.UTF8.GetBytes(text, _bytes);
        var reader = new Utf8JsonReader(
            _bytes,
            new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
        );
        try
        {
            reader.Read();
            var root = Value(ref reader);
            reader.Read(); // Throws if anything follows.
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var line = (error as JsonException)?.LineNumber + 1 ?? _line;
            throw Faults.Fatal(source, line, $"This is not valid JSON. {error.Message.Split(" LineNumber:")[0]}");
        }
    }

    private Node Value(ref Utf8JsonReader reader)
    {
        var line = Line(reader);
        return new(
            reader.TokenType switch
            {
                JsonTokenType.StartArray or JsonTokenType.StartObject when reader.CurrentDepth >= Node.MaxDepth =>
                    throw Document.TooDeep(source, line),
                JsonTokenType.StartArray => Items(ref reader),
                JsonTokenType.StartObject => Members(ref reader),
                JsonTokenType.String => reader.GetString(),
                JsonTokenType.Null => null,
                _ => Unquoted(reader.ValueSpan),
            },
            line
        );
    }

    private Literal Unquoted(ReadOnlySpan<byte> ascii)
    {
        var text = ascii.Length <= 64 ? stackalloc char[64] : new char[ascii.Length];
        return _literals.Get(text[..Encoding.ASCII.GetChars(ascii, text)]);
    }

    private Node[] Items(ref Utf8JsonReader reader)
    {
        var first = _pending.Count;
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            _pending.Add(Value(ref reader));
        }

        return Take(first);
    }

    /// <summary>Neighbouring objects mostly have the same keys, and then share one array of them.</summary>
    private Map Members(ref Utf8JsonReader reader)
    {
        var (first, expected) = (_pending.Count, _lastKeys);
        var keys = new List<string>(Math.Min(expected.Length, 16));
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var line = Line(reader);
            keys.Add(
                keys.Count < expected.Length && reader.ValueTextEquals(expected[keys.Count])
                    ? expected[keys.Count]
                    : reader.GetString()!
            );
            reader.Read();
            _pending.Add(Value(ref reader) with { Line = line });
        }

        var map = expected.SequenceEqual(keys)
            ? new(expected, Take(first))
            : Document.Distinct([.. keys.Zip(Take(first))], faults);
        _lastKeys = map.Keys;
        return map;
    }

    private Node[] Take(int first)
    {
        var nodes = CollectionsMarshal.AsSpan(_pending)[first..].ToArray();
        _pending.RemoveRange(first, nodes.Length);
        return nodes;
    }

    private int Line(in Utf8JsonReader reader)
    {
        var position = (int)reader.TokenStartIndex;
        _line += _bytes.AsSpan(_counted..position).Count((byte)'\n');
        _counted = position;
        return _line;
    }
}
