{# One row per rule of a query, alone and on all partners, with the figures of section 8.2 of the B-tests paper. #}
{% macro rule_figures(rules, measures, observations, subpopulations=[]) %}
    {%- set size = btests.window_size('observations', subpopulations, 'sizes.population') -%}
    {%- set figures = {
        'deployed_hits': 'coalesce(hit.hits, 0)',
        'deployed_avg_loss': btests.rounded_ratio('hit.potential_loss', 'hit.hits', 2),
        'deployed_target_value': btests.target_value(btests.settings().target, 'hit.target_sum', 'hit.target_weight'),
        'windows_counted': 'coalesce(counted.window_count, 0)',
        'partners_counted': 'coalesce(counted.partners, 0)',
        'applications_counted': 'coalesce(counted.applications, 0)',
        'partners_hit': 'coalesce(hit.partners, 0)',
        'applications_hit': 'coalesce(hit.applications, 0)',
        'partner_hit_rate': btests.ratio('coalesce(hit.partners, 0)', 'counted.partners'),
        'application_hit_rate': btests.ratio('coalesce(hit.applications, 0)', 'counted.applications'),
        'loss_making_partners': 'coalesce(hit.loss_making, 0)',
        'loss_making_share': btests.ratio('hit.loss_making', 'hit.partners'),
        'profitable_partners': 'coalesce(hit.partners - hit.loss_making, 0)',
        'profitable_share': btests.ratio('hit.partners - hit.loss_making', 'hit.partners'),
    } -%}
    with

    -- Rules of whole predictors count the same windows.
    rules as (
        select
            *,
            case when predictor in {{ btests.in_list(subpopulations | map(attribute='name')) }} then predictor
                else '' end as population
        from ({{ rules }}) as given
    ),

    -- A step of its own, or Postgres pairs every rule with every observation of its loss period first.
    firings as (
        select rules.rule_id, rules.loss_period_days, rules.population, measures.window_key
        from {{ measures }} as measures
        inner join rules on {{ btests.rule_fires('rules', 'measures') }}
        {{ btests.computed_once() }}
    ),

    hit_partners as (
        select
            firings.rule_id,
            observations.sample_name,
            observations.partner_number,
            count(*) as hits,
            sum({{ btests.window_size('observations', subpopulations, 'firings.population') }}) as applications,
            sum(observations.potential_loss) as potential_loss,
            sum(observations.target_sum) as target_sum,
            sum(observations.target_weight) as target_weight
        from firings
        inner join {{ observations }} as observations
            on firings.window_key = observations.window_key and firings.loss_period_days = observations.loss_period_days
        group by firings.rule_id, observations.sample_name, observations.partner_number
    ),

    hit as (
        select
            rule_id,
            sample_name,
            {%- for column in ['hits', 'applications', 'potential_loss', 'target_sum', 'target_weight'] %}
            sum({{ column }}) as {{ column }},
            {%- endfor %}
            count(*) as partners,
            count(case when round(potential_loss, 2) > 0 then 1 end) as loss_making
        from hit_partners
        group by rule_id, sample_name
    ),

    counted as (
        select
            sizes.period_days,
            sizes.loss_period_days,
            sizes.min_support,
            sizes.population,
            observations.sample_name,
            count(*) as window_count,
            count(distinct observations.partner_number) as partners,
            sum({{ size }}) as applications
        from {{ observations }} as observations
        inner join (select distinct period_days, loss_period_days, min_support, population from rules) as sizes
            on observations.period_days = sizes.period_days
            and observations.loss_period_days = sizes.loss_period_days
            and {{ size }} >= sizes.min_support
        group by
            sizes.period_days, sizes.loss_period_days, sizes.min_support, sizes.population, observations.sample_name
    )

    select
        {%- for name, kind in btests.rule_figure_columns().items() %}
        cast(max(case when samples.sample_name = '{{ 'test' if name.startswith('test_') else 'train' }}'
            then {{ figures[name.removeprefix('test_')] }} end) as {{ btests.type_of(kind) }}) as {{ name }},
        {%- endfor %}
        rules.rule_id
    from rules
    cross join (select 'train' as sample_name union all select 'test') as samples
    left join hit on rules.rule_id = hit.rule_id and samples.sample_name = hit.sample_name
    left join counted
        on rules.period_days = counted.period_days
        and rules.loss_period_days = counted.loss_period_days
        and rules.min_support = counted.min_support
        and rules.population = counted.population
        and samples.sample_name = counted.sample_name
    group by rules.rule_id
{%- endmacro %}
