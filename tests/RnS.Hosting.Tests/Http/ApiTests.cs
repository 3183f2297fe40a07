using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using CsCheck;
using RnS.Experiments.Files;
using RnS.Hosting.Http;
using RnS.Testing.Clusters;

namespace RnS.Hosting.Tests.Http;

public sealed class ApiTests(RedisSilo silo) : IClassFixture<RedisSilo>
{
    private const string Runs = "/api/v1/runs";
    private const string Systems =
        "goal: maximize\nmodel: {builtin: distribution}\n"
        + "systems: [{name: a, family: normal, mean: 0, sd: 1, count: 3}]\n";

    /// <summary>Version 1 of the API. A line may be added, and none changed.</summary>
    private static readonly string[] Operations =
    [
        $"GET {Runs}",
        $"GET {Runs}/{{id}}",
        $"PUT {Runs}/{{id}}",
        $"DELETE {Runs}/{{id}}",
        $"GET {Runs}/{{id}}/events",
        $"GET {Runs}/{{id}}/result",
        $"GET {Runs}/{{id}}/documents/{{name}}",
        $"GET {Runs}/{{id}}/checkpoint",
        $"GET {Runs}/{{id}}/samples/{{system}}",
        $"POST {Runs}/{{id}}/cancel",
        $"POST {Runs}/{{id}}/resume",
    ];

    private static IEnumerable<string> Requests =>
        Operations.Select(line =>
            new StringBuilder(line)
                .Replace("{id}", "none")
                .Replace("{name}", "result.json")
                .Replace("{system}", "0")
                .ToString()
        );

    [Fact]
    public async Task A_run_is_submitted_watched_fetched_and_deleted()
    {
        await using var api = await ApiRig.StartAsync(silo);
        Assert.Equal("quick", (await api.SendAsync($"PUT {Runs}/quick", Systems + "delta: 0.5")).Text("id"));

        var events = await api.SendAsync($"GET {Runs}/quick/events");
        var last = JsonElement.Parse(
            events.Body.Split('\n').Last(line => line.StartsWith("data: ", StringComparison.Ordinal))[6..]
        );
        var result = await api.SendAsync($"GET {Runs}/quick/result");
        Assert.Equal(("text/event-stream", "selected"), (events.ContentType, result.Text("status")));
        Assert.True(JsonElement.DeepEquals(result.Json, last.GetProperty("result")));
        Assert.True(
            JsonElement.DeepEquals(result.Json, (await api.SendAsync($"GET {Runs}/quick/documents/result.json")).Json)
        );
        Assert.Equal(404, (await api.SendAsync($"GET {Runs}/quick/documents/checkpoint")).Status);
        Assert.Contains("\"quick\"", (await api.SendAsync($"GET {Runs}")).Body, StringComparison.Ordinal);

        Assert.Equal(204, (await api.SendAsync($"DELETE {Runs}/quick")).Status);
        Assert.Empty(silo.Keys("quick"));
    }

    [Fact]
    public async Task The_same_text_is_the_same_run_even_with_no_seed_and_other_text_conflicts()
    {
        await using var api = await ApiRig.StartAsync(silo);

        var answers = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => api.SendAsync($"PUT {Runs}/once", Systems + "delta: 0.5"))
        );

        Assert.All(answers, answer => Assert.Equal(200, answer.Status));
        Assert.Equal(409, (await api.SendAsync($"PUT {Runs}/once", Systems + "delta: 0.4")).Status);
        Assert.Equal(409, (await api.SendAsync($"PUT {Runs}/once", Systems + "delta: 0.5\nseed: 0")).Status);
    }

    [Fact]
    public async Task A_run_is_cancelled_and_resumed_but_not_with_another_seed()
    {
        await using var api = await ApiRig.StartAsync(silo);
        var held = ExperimentReader.Parse(StallingModel.Experiment(systems: 3), "experiment", ModelPolicy.Local);
        await silo.Silo.Runs.SubmitAsync("endless", held);

        Assert.Equal(409, (await api.SendAsync($"GET {Runs}/endless/result")).Status);
        Assert.Equal(409, (await api.SendAsync($"DELETE {Runs}/endless")).Status);
        Assert.Equal("stopped", (await api.SendAsync($"POST {Runs}/endless/cancel")).Text("state"));
        Assert.Contains(
            "'seed' cannot change",
            (await api.SendAsync($"POST {Runs}/endless/resume", """{"seed": 2}""")).Text("detail"),
            StringComparison.Ordinal
        );

        Assert.Equal(200, (await api.SendAsync($"POST {Runs}/endless/resume", """{"time_limit": "1ms"}""")).Status);
        await api.SendAsync($"GET {Runs}/endless/events");
        Assert.Equal("time_limit", (await api.SendAsync($"GET {Runs}/endless/result")).Text("stopped_by"));
    }

    [Theory]
    [InlineData($"PUT {Runs}/bad", "goal: up\ndelta: -1\nmodle: x", "(?s)goal.*delta.*modle")]
    [InlineData(
        $"PUT {Runs}/bad",
        "goal: maximize\ndelta: 1\nmodel: {command: [no-such-program]}\nsystems: [{name: a}]",
        "cannot name its own command"
    )]
    [InlineData(
        $"PUT {Runs}/bad",
        "goal: maximize\ndelta: 1\nmodel: {assembly: none.dll}\nsystems: [{name: a}]",
        "cannot name its own assembly"
    )]
    [InlineData(
        $"PUT {Runs}/bad",
        "goal: maximize\ndelta: 1\nmodel: {installed: ../up}\nsystems: [{name: a}]",
        "installed"
    )]
    [InlineData(
        $"PUT {Runs}/bad",
        "goal: maximize\ndelta: 1\nmodel: {builtin: distribution}\nsystems: {csv: none.csv}",
        "(?i)submitted"
    )]
    [InlineData($"PUT {Runs}/a*", Systems + "delta: 1", "id must be")]
    [InlineData($"GET {Runs}/a%0A", null, "id must be")]
    [InlineData(
        $"POST {Runs}/none/resume",
        """{"model_directory": ".", "delat": 1, "budget": 1.5}""",
        "(?s)model_directory.*Did you mean 'delta'.*whole number"
    )]
    [InlineData($"POST {Runs}/none/resume", "{", "not valid JSON")]
    public async Task Bad_input_gets_a_problem_that_lists_every_mistake(string request, string? body, string mistakes)
    {
        await using var api = await ApiRig.StartAsync(silo);

        var answer = await api.SendAsync(request, body);

        Assert.Equal((400, "application/problem+json"), (answer.Status, answer.ContentType));
        Assert.Matches(mistakes, string.Join('\n', answer.Json.GetProperty("problems").EnumerateArray()));
        Assert.Empty(silo.Keys("bad"));
    }

    [Fact]
    public void Any_body_of_changes_is_read_or_refused_as_bad_input()
    {
        string[] tokens =
        [
            "{",
            "}",
            "[",
            ",",
            "\"delta\":",
            "\"budget\":",
            "\"procedure\":",
            "\"time_limit\":",
            "1",
            "1e999",
            "null",
            "\"1m\"",
            "\"\\ud800\"",
        ];
        var bodies = Gen.Int[0, tokens.Length - 1]
            .Array[0, 4]
            .Select(picks => $"{{{string.Concat(picks.Select(pick => tokens[pick]))}}}");
        var random = PCG.Parse("0000000000aa");

        Assert.All(Enumerable.Range(0, 2000).Select(_ => bodies.Generate(random, null, out var _)), body =>
            Assert.True(Record.Exception(() => ResumeRequest.Parse(body)) is null or InvalidInputException, body)
        );
    }

    [Fact]
    public async Task A_body_past_the_limit_is_refused_before_it_is_sent()
    {
        await using var api = await ApiRig.StartAsync(silo);
        using var socket = new TcpClient(api.Url.Host, api.Url.Port);

        await socket
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes(
                    $"PUT {Runs}/huge HTTP/1.1\r\nHost: localhost\r\nContent-Length: {(256 << 20) + 1}\r\n\r\n"
                )
            );

        using var reader = new StreamReader(socket.GetStream());
        Assert.StartsWith("HTTP/1.1 413", await reader.ReadLineAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task OpenAPI_describes_every_route_and_each_knows_no_unknown_run()
    {
        await using var api = await ApiRig.StartAsync(silo);

        var paths = (await api.SendAsync("GET /api/v1/openapi.json")).Json.GetProperty("paths").EnumerateObject();

        Assert.Equal(
            Operations.Order(),
            paths
                .SelectMany(path =>
                    path.Value.EnumerateObject().Select(method => $"{method.Name.ToUpperInvariant()} {path.Name}")
                )
                .Order()
        );
        await Assert.AllAsync(
            Requests.Skip(1).Where(line => !line.StartsWith("PUT", StringComparison.Ordinal)),
            async line => Assert.Equal("There is no run 'none'.", (await api.SendAsync(line)).Text("detail"))
        );
    }

    [Theory]
    [InlineData("Host: rebound.example")]
    [InlineData("Host: localhost.rebound.example")]
    [InlineData("Origin: https://page.example")]
    [InlineData("Origin: http://127.0.0.1:1")]
    [InlineData("Origin: null")]
    [InlineData("Sec-Fetch-Site: cross-site")]
    [InlineData("Sec-Fetch-Site: same-site")]
    public async Task With_no_token_a_web_page_can_neither_read_nor_act(string header)
    {
        await using var api = await ApiRig.StartAsync(silo);

        await Assert.AllAsync(Requests, async line =>
            Assert.Equal(403, (await api.SendAsync(line, null, header)).Status)
        );
        Assert.Equal(
            200,
            (
                await api.SendAsync(
                    $"GET {Runs}",
                    null,
                    $"Origin: http://{api.Url.Authority}",
                    "Sec-Fetch-Site: same-origin"
                )
            ).Status
        );
    }

    [Fact]
    public async Task With_a_token_only_the_probes_are_open()
    {
        await using var api = await ApiRig.StartAsync(silo, token: "secret");

        foreach (var line in Requests.Concat(["GET /api/v1/openapi.json", "GET /metrics", $"GET {Runs}?token=secret"]))
        {
            await Assert.AllAsync(
                [
                    "Accept: */*",
                    "Authorization: Bearer secre",
                    "Authorization: Bearer secrets",
                    "Authorization: secret",
                ],
                async header => Assert.Equal(401, (await api.SendAsync(line, null, header)).Status)
            );
        }

        Assert.Equal(
            200,
            (
                await api.SendAsync($"GET {Runs}", null, "Authorization: Bearer secret", "Host: behind-a-proxy.example")
            ).Status
        );
        await Assert.AllAsync(["GET /healthz", "GET /readyz"], async probe =>
            Assert.Equal(200, (await api.SendAsync(probe)).Status)
        );
    }

    [Fact]
    public async Task A_server_does_not_start_open_to_the_network_or_on_a_port_in_use()
    {
        await using var api = await ApiRig.StartAsync(silo);
        async Task<string> RefusalAsync(IPAddress address) =>
            (
                await Assert.ThrowsAsync<InvalidInputException>(() =>
                    WebServer.StartAsync(new(new(address, api.Url.Port)), silo.Silo.Services)
                )
            ).Message;

        Assert.Contains("RNS_TOKEN", await RefusalAsync(IPAddress.Any), StringComparison.Ordinal);
        Assert.Contains("in use", await RefusalAsync(IPAddress.Loopback), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_read_only_server_has_no_route_that_acts()
    {
        await using var api = await ApiRig.StartAsync(silo, readOnly: true);

        await Assert.AllAsync(Requests.Where(line => !line.StartsWith("GET", StringComparison.Ordinal)), async line =>
            Assert.Contains(
                "has no route",
                (await api.SendAsync(line, Systems + "delta: 1")).Text("detail"),
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public async Task A_server_that_is_not_ready_is_still_alive()
    {
        await using var api = await ApiRig.StartAsync(silo, notReady: "Joining.");

        Assert.Equal(
            (200, 503),
            ((await api.SendAsync("GET /healthz")).Status, (await api.SendAsync("GET /readyz")).Status)
        );
        Assert.Equal("Joining.", (await api.SendAsync($"GET {Runs}")).Text("detail"));
    }
}
