import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Code } from '../../protocol.js';
import { DialogButton } from './dialog.js';
import { Icon } from './icon.js';

/** Splits source so that every second part is a string, a comment or a keyword. */
const TOKENS = /('(?:\\.|[^'\\\n])*'|\/\/ .*|\b(?:import|from|const|await|async|function|void|[A-Z]{2,})\b)/;

function Listing({ text, label }: { text: string; label: string }): VNode {
  const [outcome, setOutcome] = useState<'Copied' | 'Select the text to copy it'>();
  const copy = (): void => {
    navigator.clipboard.writeText(text).then(
      () => setOutcome('Copied'),
      () => setOutcome('Select the text to copy it'),
    );
  };
  const classOf = (token: string): string => ({ "'": 'string', '/': 'muted' })[token[0]!] ?? 'keyword';
  return (
    <>
      <pre tabIndex={0}>
        {text.split(TOKENS).map((part, at) => (at % 2 ? <span class={classOf(part)}>{part}</span> : part))}
      </pre>
      <footer>
        <span role="status" class="muted">
          {outcome}
        </span>
        <button type="button" class="button primary" onClick={copy} autofocus>
          <Icon name={outcome === 'Copied' ? 'check' : 'code'} />
          {label}
        </button>
      </footer>
    </>
  );
}

function Listings({ code }: { code: Code }): VNode {
  const [language, setLanguage] = useState('TypeScript');
  const text = language === 'SQL' ? code.sql.map((sql) => `${sql};\n`).join('\n') : code.typescript;
  return (
    <>
      <div class="segments" role="group" aria-label="Language">
        {['TypeScript', 'SQL'].map((each) => (
          <button type="button" aria-pressed={each === language} onClick={() => setLanguage(each)}>
            {each}
          </button>
        ))}
      </div>
      {text ? (
        <Listing key={language} text={text} label={`Copy as ${language}`} />
      ) : (
        <p class="muted">This view has no statements.</p>
      )}
    </>
  );
}

export function CodeButton({ code }: { code: Code | undefined }): VNode {
  return (
    <DialogButton icon="code" label="Code" title="The code of this view" wide brief disabled={!code}>
      {() => code && <Listings code={code} />}
    </DialogButton>
  );
}
