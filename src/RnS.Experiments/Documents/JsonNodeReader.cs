using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace RnS.Experiments.Documents;

/// <summary>
/// Reads JSON, with comments and trailing commas allowed. It is the quick path for resolved experiments.
/// </summary>
internal sealed class JsonNodeReader(string source, InputErrors errors)
{
    private const int MaxStackChars = 64;
    private const int MaxPresetKeys = 16;
    private readonly LiteralPool _literals = new();

    /// <summary>The values read so far of all the arrays and objects that are still open, innermost last.</summary>
    private readonly List<Node> _pending = [];
    private byte[] _bytes = [];
    private string[] _lastKeys = [];

    /// <summary>The offset in bytes up to which line feeds have been counted.</summary>
    private int _counted;
    private int _line = 1;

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
            throw InputErrors.Fatal(source, line, $"This is not valid JSON. {error.Message.Split(" LineNumber:")[0]}");
        }
    }

    private Node Value(ref Utf8JsonReader reader)
    {
        var line = Line(reader);
        var opensLevel = reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;
        if (opensLevel && reader.CurrentDepth >= Node.MaxDepth)
        {
            throw Node.TooDeep(source, line);
        }

        return new(
            reader.TokenType switch
            {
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
        var text = ascii.Length <= MaxStackChars ? stackalloc char[MaxStackChars] : new char[ascii.Length];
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
        var first = _pending.Count;
        var expected = _lastKeys;
        var keys = new List<string>(Math.Min(expected.Length, MaxPresetKeys));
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
            : Map.Distinct([.. keys.Zip(Take(first))], errors);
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
