using System.Text.RegularExpressions;
using RnS.Experiments.Documents;

namespace RnS.Experiments.Files;

/// <summary>Reads an experiment file in any of the usual encodings, within the limit on its size.</summary>
internal static partial class ExperimentText
{
    private const string UsualName = "experiment.yaml";

    /// <summary>Enough bytes to hold the first key of a resolved experiment.</summary>
    private const int HeadLength = 64;

    public static string Read(string path, string source, TextDecoding? decoding = null)
    {
        if (Directory.Exists(path) && File.Exists(Path.Join(path, UsualName)))
        {
            throw new InvalidInputException(
                $"{source}: This is a directory, not a file. Did you mean '{Path.Join(source, UsualName)}'?"
            );
        }

        using var file = UserFile.Open(path, source, Document.MaxBytes, () =>
            Document.TooLarge(source, Document.MaxWrittenBytes)
        );
        if (
            file.Length > Document.MaxWrittenBytes
            && !Resolved().IsMatch(System.Text.Encoding.UTF8.GetString(file.Head(HeadLength)))
        )
        {
            throw Document.TooLarge(source, Document.MaxWrittenBytes);
        }

        file.Decoding = decoding ?? new();
        using var reader = file.OpenText();
        return reader.ReadToEnd();
    }

    /// <summary>
    /// A resolved experiment starts with its format, and may be as large as the tables inlined in it.
    /// </summary>
    [GeneratedRegex("""^\s*\{\s*"format"\s*:""")]
    private static partial Regex Resolved();
}
