using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RnS.Experiments.Documents;

/// <summary>
/// Writes nodes as JSON that reads back to the same values, with a line for each top-level key and each system.
/// </summary>
internal static partial class JsonNodeWriter
{
    public static string Write(Map root)
    {
        var text = new StringBuilder("{");
        for (var i = 0; i < root.Keys.Length; i++)
        {
            Member(text.Append(i == 0 ? "\n  " : ",\n  "), root.Keys[i], root.Values[i]);
        }

        return text.Append("\n}\n").ToString();
    }

    private static void Member(StringBuilder text, string key, Node value) =>
        Value(Quoted(text, key).Append(": "), value);

    private static StringBuilder Value(StringBuilder text, Node node) =>
        node.Content switch
        {
            null => text.Append("null"),
            Map map => Members(text, map),
            Node[] items => Items(text, items),
            Literal { Value: not string } literal => text.Append(
                Number().IsMatch(literal.Text) ? literal.Text : Literal.Of(literal.Value)!.Text
            ),
            _ => Quoted(text, node.Text!),
        };

    private static StringBuilder Members(StringBuilder text, Map map)
    {
        text.Append('{');
        for (var i = 0; i < map.Keys.Length; i++)
        {
            Member(text.Append(i == 0 ? "" : ", "), map.Keys[i], map.Values[i]);
        }

        return text.Append('}');
    }

    private static StringBuilder Items(StringBuilder text, Node[] items)
    {
        var onOwnLines = items is [{ Content: Map or Node[] }, ..];
        text.Append('[');
        for (var i = 0; i < items.Length; i++)
        {
            text.Append(i == 0 ? "" : ",").Append(onOwnLines ? "\n    " : "");
            Value(text, items[i]);
        }

        return text.Append(onOwnLines ? "\n  ]" : "]");
    }

    private static StringBuilder Quoted(StringBuilder text, string value)
    {
        var isPlain = !value.AsSpan().ContainsAnyExceptInRange(' ', '~') && !value.AsSpan().ContainsAny('"', '\\');
        var escaped = isPlain
            ? value
            : JsonEncodedText.Encode(Encoding.UTF8.GetBytes(value), JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value;
        return text.Append('"').Append(escaped).Append('"');
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Number();
}
