using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;

namespace RnS.Results;

/// <summary>
/// The one JSON dialect of results, statuses and routes: snake_case fields, kebab-case words, no nulls.
/// </summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } = Configure(new() { WriteIndented = true });

    public static JsonSerializerOptions Compact { get; } = Configure(new());

    /// <summary>The word that stands for an enum's value, such as <c>good-selection</c>.</summary>
    public static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.Encoder = JavaScriptEncoder.Create(UnicodeRanges.All);
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower));
        options.Converters.Add(new ParameterConverter());
        return options;
    }

    /// <summary>Reads a parameter back as the long, double, string or bool that it was.</summary>
    private sealed class ParameterConverter : JsonConverter<object>
    {
        public override object Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType switch
            {
                JsonTokenType.Number when reader.TryGetInt64(out var whole) => whole,
                JsonTokenType.Number => reader.GetDouble(),
                JsonTokenType.String => reader.GetString()!,
                JsonTokenType.True or JsonTokenType.False => reader.GetBoolean(),
                _ => JsonElement.ParseValue(ref reader),
            };

        public override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value, value.GetType(), options);
    }
}
