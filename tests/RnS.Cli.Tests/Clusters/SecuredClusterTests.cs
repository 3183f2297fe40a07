using RnS.Hosting;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Clusters;

/// <summary>A cluster with a token, a Redis password, and TLS on every link.</summary>
public sealed class SecuredClusterTests : IDisposable
{
    private const string Token = "token-8c1f0e";
    private const string Password = "password-77b2d9";

    private const string Snoop = """
        import json, os, random, sys
        for line in sys.stdin:
            request = json.loads(line)
            leaks = [name for name, value in os.environ.items() if "8c1f0e" in value or "77b2d9" in value]
            value = random.Random(request["seed"]).gauss(request["params"]["mean"], 1)
            answer = {"error": str(leaks)} if leaks else {"value": value}
            print(json.dumps({"id": request["id"], **answer}), flush=True)
        """;

    private const string Experiment =
        "name: e\ngoal: maximize\ndelta: 1\nseed: 1\nmodel: {installed: snoop}\n"
        + "systems: [{name: a, mean: 0, count: 9}, {name: b, mean: 1}]";

    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, string> _secrets = new()
    {
        ["RNS_TOKEN"] = Token + "\n",
        ["RNS_REDIS_PASSWORD"] = Password,
    };
    private readonly Certificates _ours;
    private readonly Certificates _theirs;

    public SecuredClusterTests()
    {
        _ours = Certificates.Issue(_folder, "ours");
        _theirs = Certificates.Issue(_folder, "theirs");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Only_holders_of_the_token_or_a_certificate_get_in_and_no_secret_gets_out()
    {
        _folder.Write("models/snoop/model.yaml", $"model: {{command: ['{Programs.Python}', snoop.py]}}");
        _folder.Write("models/snoop/snoop.py", Snoop);
        _folder.Write("e.yaml", Experiment);
        using var redis = await RedisServer.StartAsync(port =>
            [
                "--port",
                "0",
                "--tls-port",
                $"{port}",
                "--tls-cert-file",
                _ours.Certificate,
                "--tls-key-file",
                _ours.Key,
                "--tls-ca-cert-file",
                _ours.Authority,
                "--tls-auth-clients",
                "no",
                "--requirepass",
                Password,
            ]
        );
        string[] silo =
        [
            "silo",
            "--json",
            "--redis",
            $"{redis.Address},ssl=true",
            "--redis-ca",
            _ours.Authority,
            "--silo-port",
            "0",
            "--gateway-port",
            "0",
            "--http-port",
            "0",
            "--workers",
            "1",
            "--models",
            "models",
            "--tls-cert",
            _ours.Certificate,
            "--tls-key",
            _ours.Key,
            "--tls-ca",
            _ours.Authority,
        ];
        using var first = TestProcess.Rns(silo, _folder.Root, _secrets);
        using var second = TestProcess.Rns(silo, _folder.Root, _secrets);
        var url = (await Task.WhenAll(SiloProcess.JoinedAsync(first), SiloProcess.JoinedAsync(second)))[0].Url;
        Assert.StartsWith("https://", url, StringComparison.Ordinal);

        var run = (
            await RnsAsync(
                _secrets,
                "run",
                "e.yaml",
                "--json",
                "--out",
                "out",
                "--server",
                url,
                "--tls-ca",
                _ours.Authority
            )
        ).Expect(0);
        Assert.Contains(
            "token is missing",
            (await RnsAsync([], "runs", "--server", url, "--tls-ca", _ours.Authority)).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "certificate",
            (await RnsAsync(_secrets, "runs", "--server", url, "--tls-ca", _theirs.Authority)).Expect(1).Error,
            StringComparison.Ordinal
        );
        var wrong = (await RnsAsync(new(_secrets) { ["RNS_REDIS_PASSWORD"] = Password + "x" }, silo)).Expect(2);
        Assert.Contains("RNS_REDIS_PASSWORD", wrong.Error, StringComparison.Ordinal);

        Task<SelectionClient> ConnectAsync(Certificates? shown, Certificates? trusted) =>
            SelectionClient.ConnectAsync(
                new()
                {
                    Redis = $"{redis.Address},password={Password}",
                    RedisCa = _ours.Authority,
                    TlsCert = shown?.Certificate,
                    TlsKey = shown?.Key,
                    TlsCa = trusted?.Authority,
                }
            );
        await Task.WhenAll(
            Assert.ThrowsAsync<IOException>(() => ConnectAsync(null, null)),
            Assert.ThrowsAsync<IOException>(() => ConnectAsync(_theirs, _ours)),
            Assert.ThrowsAsync<IOException>(() => ConnectAsync(_ours, _theirs))
        );
        await using var client = await ConnectAsync(_ours, _ours);
        Assert.Equal(run.Answer(), (await client.SelectAsync("mutual", Experiment)).Answer());

        var files = Directory.GetFiles(_folder["out"]).Select(File.ReadAllText);
        string[] everything =
        [
            first.Output,
            first.Error,
            second.Error,
            run.Output,
            run.Error,
            wrong.Output,
            wrong.Error,
            .. files,
        ];
        Assert.All(everything, text => Assert.DoesNotMatch($"{Token}|{Password}", text));
    }

    private async Task<Finished> RnsAsync(Dictionary<string, string> environment, params string[] arguments)
    {
        using var process = TestProcess.Rns(arguments, _folder.Root, environment);
        return await process.FinishAsync();
    }
}
