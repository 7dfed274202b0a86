-- One row per bin of a B-test, or variant of a flag, in the run that scores or the last fit, with its words.
{{ config(enabled=btests.has_input('applications')) }}
{% set run, phrases = btests.row_of(ref('btests', 'int_btests__scope')), [] %}
{% for predictor in btests.with_subpopulations(run.settings.predictors) + run.derived_flags %}
    {% for variant in btests.variants(predictor) %}
        {% do phrases.append(dict(
            btests.reason_words(predictor, variant), predictor=predictor.name, variant=variant.variant,
            is_middle=loop.index0 == loop.length // 2 and not predictor.among
        )) %}
    {% endfor %}
{% endfor %}

with

bins as (
    {{ btests.part_of_run(
        'bins', ref('btests', 'int_btests__scope'),
        ref('btests', 'store_btests__bins'), ref('btests', 'int_btests__bins')
    ) }}
),

words as (
    {{ btests.literal_rows({
        'predictor': 'text', 'variant': 'integer', 'is_middle': 'boolean',
        'before_bin': 'text', 'after_bin': 'text', 'is_year': 'boolean',
    }, phrases) }}
)

select
    words.predictor,
    words.variant,
    bins.bin_count,
    bins.bin,
    bins.bin_label,
    bins.first_level,
    bins.last_level,
    words.before_bin,
    -- A profile uses the middle one of its B-test's bin counts, and no sub-population.
    words.is_middle and bins.bin is not null as is_profiled,
    case bins.bin_label
        when '(Missing)' then 'applications with no ' || words.predictor
        when '(Other)' then 'applications with a less common ' || words.predictor
        else words.before_bin || case
            when words.is_year
                then replace(replace(bins.bin_label, ' or less', ' or earlier'), ' or more', ' or later')
            else coalesce(bins.bin_label, '')
        end || words.after_bin
    end as phrase
from words
left join bins on words.predictor = bins.predictor and words.variant = bins.bin_count
