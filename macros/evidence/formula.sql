{#
    The formula of docs/evidence.md, a line to a macro. Each reads a row of counts, by the names in int_btests__spans,
    int_btests__pasts and int_btests__spreads. `group` ends the names of one group's columns, as in `hits_3`.
#}

{# e: the group's share in the entity's segments. #}
{% macro segment_share(group='') %}
    {{ return(btests.clipped('expected' ~ group ~ ' / applications', '1e-4', '9999e-4')) }}
{% endmacro %}


{#
    a: the applications that e counts for. It counts for less where the entity's past stands further off than most do.
    The volume has no such spread, and its rows must not divide by zero.
#}
{% macro segment_size(group='') -%}
    1 / least(1, greatest(coalesce(between_spread, 1), (
        greatest(past_hits{{ group }} - past_expected{{ group }}, 0) * (past_hits{{ group }} - past_expected{{ group }})
        / (segment_share{{ group }} * (1 - segment_share{{ group }})) - past_applications
    ) / greatest(past_applications * past_applications, 1))) - 1
{%- endmacro %}


{# o: the entity's past share, drawn towards e, and raised by what e has gained since. m is the greater of the two. #}
{% macro own_share(group='') -%}
    least(1, (
        past_hits{{ group }} + segment_size{{ group }} * segment_share{{ group }} + 5e-1
        + greatest(past_applications * segment_share{{ group }} - past_expected{{ group }}, 0)
    ) / (past_applications + segment_size{{ group }} + 1))
{%- endmacro %}


{# The highest past share of early defaults that is a norm: `far_out` times as far from e as partners differ. #}
{% macro highest_norm(plan) -%}
    (segment_share_1 + {{ plan.far_out }} * sqrt(between_spread * segment_share_1 * (1 - segment_share_1)))
{%- endmacro %}


{# How far the true share may stand from m, as a spread. #}
{% macro own_spread(group='') -%}
    (within_spread + 1 / (past_applications + segment_size{{ group }} + 1))
{%- endmacro %}


{# D: how many times chance's variance the count has. #}
{% macro mix_dispersion(group='') -%}
    (applications / separate_applications + (applications - 1) * {{ btests.own_spread(group) }})
{%- endmacro %}


{#
    u: the most that the entity's past gives by its pace, by its share of the portfolio, or by the typical partner's
    volume, which an outage of others leaves alone. Each starts at a newcomer's.
    What new segments have brought their other partners comes on top.
    k: the size of the negative binomial that the volume has about u.
#}
{% macro volume_norms() -%}
    new_segment_volume + (greatest(past_applications - past_new_segment_volume, 0) + 1) * greatest(
        days_open / (past_days_open + 1 / newcomer_pace), portfolio_size / (past_portfolio_size + 1 / newcomer_share),
        coalesce(
            typical_volume / (past_typical_volume + typical_volume / nullif(portfolio_size, 0) / newcomer_share), 0
        )
    ) as usual_volume,
    1 / (within_spread + 1 / (past_applications + 1)) as volume_size
{%- endmacro %}


{#
    z^2 for the volume: that distribution's deviance over D, and 0 unless there are more than u. Honest surges have
    heavier tails, so far out it grows only with z, as Huber's loss does.
#}
{% macro volume_z_squared(plan) -%}
    {%- set plain -%}
        greatest(2 * (
            applications * ln(applications / usual_volume)
            - (applications + volume_size) * ln((applications + volume_size) / (usual_volume + volume_size))
        ) / {{ btests.volume_dispersion() }}, 0)
    {%- endset -%}
    case
        when applications <= usual_volume then 0
        else {{ plain }} - power(greatest(sqrt({{ plain }}) - {{ plan.far_out }}, 0), 2)
    end
{%- endmacro %}


{# D for the volume: what bunching adds to that distribution's variance. #}
{% macro volume_dispersion() -%}
    ((applications / separate_applications + usual_volume / volume_size) / (1 + usual_volume / volume_size))
{%- endmacro %}


{#
    weight * ln(1 - chance + chance * exp(z^2 / 2) / 2G), in a form that cannot overflow. A derived signal looks for
    another kind of cheat, so it takes nothing away.
#}
{% macro raw_term(z_squared) %}
    {% set x = z_squared ~ ' / 2 + ln(chance / (1 - chance) / 2 / groups_in_use)' %}
    {% set least = 'case when ' ~ btests.is_derived('predictor_number') ~ ' then 0 else -50 end' %}
    {{ return(btests.rounded_share('weight * greatest(' ~ least
        ~ ', ln(1 - chance) + greatest(' ~ x ~ ', 0) + ln(1 + exp(-least(abs(' ~ x ~ '), 50))))', 6
    )) }}
{% endmacro %}


{# A chance as small as that of `far_out` standard errors: about one in a hundred. #}
{% macro rare_share(constants) %}
    {{ return('exp(-' ~ btests.as_double(constants.far_out ** 2 / 2) ~ ')') }}
{% endmacro %}


{# The log-odds of fraud before any evidence. A run of format 1 froze none. #}
{% macro prior_log_odds(run) %}
    {{ return(btests.log_odds_of(run.settings.expected_fraud_share or btests.settings().expected_fraud_share)) }}
{% endmacro %}


{# The score that some log-odds of fraud have on a run's scale. #}
{% macro score_of(log_odds, settings) %}
    {% set points = settings.scorecard_points_to_double ~ ' * (' ~ log_odds ~ ' - ln('
        ~ btests.as_double(settings.scorecard_base_odds) ~ ')) / ln(' ~ btests.as_double(2) ~ ')' %}
    {{ return(btests.as_integer('floor(' ~ settings.scorecard_base_score ~ ' + least(' ~ points ~ ', 1e9) + 5e-1)')) }}
{% endmacro %}


{#
    The standard errors by which a group's `hits` stand above its `share`, which is itself known as if from `size`
    applications. From two of them a group is called overfilled where applications and look-alikes are explained.
#}
{% macro excess_z(hits, applications, share, size) -%}
    ({{ hits }} - {{ applications }} * {{ share }})
    / sqrt(({{ applications }} * {{ share }} * (1 - {{ share }}) + 25e-2) * (1 + {{ applications }} / {{ size }}))
{%- endmacro %}
